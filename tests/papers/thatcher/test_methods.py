from eegsync.papers.thatcher import phase
from eegsync.papers.thatcher.methods import methods_text
from support.making import defaults


def test_the_methods_text_follows_the_settings_and_the_filters_order(monkeypatch):
    monkeypatch.setattr(phase, "ORDER", 8)
    text = methods_text(defaults("thatcher", threshold=2.5, score="iq", age="age", surrogates=1), stored=False)
    for words in (
        "eighth-order Butterworth",
        "2.5° in 10 ms",
        "with iq, controlling for age,",
        "1 phase-randomised surrogate of",
    ):
        assert words in text
    assert "regression" not in methods_text(defaults("thatcher", score=None), stored=False)
