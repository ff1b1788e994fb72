from eegsync.papers.fingelkurts import phase
from eegsync.papers.fingelkurts.methods import methods_text
from support.making import defaults


def test_the_methods_text_follows_the_settings_and_the_windows_length(monkeypatch):
    monkeypatch.setattr(phase, "WINDOW_S", 4)
    text = methods_text(defaults("fingelkurts", min_r=0.8, peak_share=0.55, smoothing=True), stored=False)
    for words in ("4 s Hann windows", "r ≥ 0.8,", "55% of the maximum", "were smoothed"):
        assert words in text
    assert "a saved set" in methods_text(defaults("fingelkurts", patterns="patterns.parquet"), stored=False)
