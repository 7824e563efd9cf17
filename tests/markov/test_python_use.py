import math
import pickle
from dataclasses import FrozenInstanceError

import pandas as pd
import pytest

from bbnrel.errors import InputError
from bbnrel.markov import MarkovModel, analyze, k_of_n, proof_tested, read_model, standby

TRANSITIONS = [("ok", "failed", 1e-3), ("failed", "ok", 0.1)]
UNIT = MarkovModel(["ok"], ["failed"], TRANSITIONS, name="<i>Unit</i>")


@pytest.mark.parametrize("asked", [{"time": 100}, {"times": 100}, {"time": [100]}, {"time": "100"}])
def test_time_and_times(asked):
    assert analyze(UNIT, **asked).at["reliability"].tolist() == pytest.approx([math.exp(-0.1)])


def test_mttf_in_place_of_a_rate(tmp_path):
    assert analyze(k_of_n(1, 2, mttf=1000)).mttf == pytest.approx(1500)
    assert analyze(standby(1, 2, mttf=1000)).mttf == pytest.approx(2000)
    assert proof_tested(1, 2, mttf=1e6, interval=100) == proof_tested(1, 2, 1e-6, 100)
    path = tmp_path / "pair.yaml"
    path.write_text("standby:\n  n: 2\n  mttf: 1000\n", encoding="utf-8")
    assert analyze(path).mttf == pytest.approx(2000)
    path.write_text("standby:\n  n: 2\n  mttf: 1000\n  rate: 0.001\n", encoding="utf-8")
    with pytest.raises(InputError, match="line 3: 'mttf' cannot stand beside 'rate'"):
        analyze(path)
    with pytest.raises(InputError, match="'rate' is missing"):
        k_of_n(1, 2)
    with pytest.raises(InputError, match="'interval' is missing"):
        proof_tested(1, 2, 1e-6)


def test_single_states_and_a_frame_of_transitions():
    frame = pd.DataFrame(TRANSITIONS, columns=["from", "to", "rate"])
    assert analyze(MarkovModel("ok", "failed", frame)).availability == pytest.approx(0.1 / 0.101)


def test_a_saved_model_reads_back_and_is_not_overwritten(tmp_path):
    model = proof_tested(1, 2, 2.5e-6, 8760, beta=0.1)
    model.save(tmp_path / "trip.yaml")
    back = read_model(tmp_path / "trip.yaml")
    assert back.transitions == model.transitions
    assert analyze(back).pfd_avg == analyze(model).pfd_avg
    with pytest.raises(InputError, match="never overwritten"):
        back.save(tmp_path / "trip.yaml")
    with pytest.raises(InputError, match=r"End the name in \.yaml"):
        back.save(tmp_path / "trip.xml")


def test_a_result_is_frozen_and_pickles(examples):
    result = analyze(examples / "compressor.yaml", time=24)
    back = pickle.loads(pickle.dumps(result))
    assert back.states.equals(result.states)
    assert back.curves().equals(result.curves())
    with pytest.raises(FrozenInstanceError):
        result.mttf = 0


def test_the_views_are_short_and_keep_text_as_text():
    result = analyze(UNIT, time=24)
    assert repr(result) == "<MarkovResult: availability 0.990099, MTTF 1,000 hours>"
    assert len(repr(k_of_n(1, 1000, 1e-3))) < 80
    for shown in (UNIT, result):
        assert "&lt;i&gt;Unit" in shown._repr_html_() and "failed" in shown._repr_html_()


def test_messages_speak_to_their_caller(run, examples):
    with pytest.raises(TypeError, match="a MarkovModel or the path"):
        analyze({"up": ["ok"]})
    with pytest.raises(InputError, match="each time= at or after mean_from="):
        analyze(UNIT, time=1, mean_from=2)
    outcome = run("markov", examples / "compressor.yaml", "--time", 1, "--mean-from", 2)
    assert "each --time at or after --mean-from" in " ".join(outcome.err.split())
