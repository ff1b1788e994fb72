from eegsync.papers.bezerianos import person
from eegsync.papers.bezerianos.methods import methods_text
from support.making import defaults


def test_the_text_takes_its_numbers_from_the_settings():
    changes = {"epoch_ms": [-400.0, 1300], "window_ms": [100, 900], "beta_hz": [14, 28], "cycles": 5.5, "event": "go"}
    text = methods_text(defaults("bezerianos", max_lag_ms=80.0, permutations=123, **changes), stored=False)
    assert "epochs of -400 to 1300 ms around the event go were cut" in text
    assert "in 14–28 Hz whose Morlet power (5.5 cycles) changed most from before the cue to 100–900 ms" in text
    assert "order by AIC up to 80 ms). PSI was taken over 100–900 ms" in text
    assert text.count("123 permutations") == 2


def test_the_text_takes_its_numbers_from_the_constants(monkeypatch):
    monkeypatch.setattr(person, "HALF_BAND_HZ", 3)
    monkeypatch.setattr(person, "SIFTS", 25)
    text = methods_text(defaults("bezerianos"), stored=False)
    assert "within 3 Hz of it" in text
    assert "25 sifts a mode" in text
