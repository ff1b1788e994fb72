from eegsync.group.findings import Findings, found_by
from eegsync.stats.verdicts import Untestable, Verdict


def test_what_is_missing_has_the_reason_of_its_attempt_or_else_that_of_the_whole_analysis():
    def analyse(findings):
        with findings.attempt("early", "late"):
            findings.verdicts["early"] = Verdict("replicated", "It holds.")
            raise Untestable("Too few people.")
        raise Untestable("No recording.")

    findings = found_by(analyse)
    assert findings.verdict("early").verdict == "replicated"
    assert (findings.verdict("late").verdict, findings.verdict("late").reason) == ("untestable", "Too few people.")
    assert findings.why_not("figure1") == "No recording."


def test_a_verdict_stands_only_in_the_papers_condition():
    settings = {"roles": {"eyes_closed": "eyes_closed"}, "claims": {"claim": None}}
    findings = Findings(verdicts={"claim": Verdict("replicated", "It holds.")})
    findings.only_for("eyes_closed", ["eyes_closed", "task"], settings)
    assert findings.verdict("claim").reason == "It holds."
    findings.only_for("eyes_closed", ["task"], settings)
    assert findings.verdict("claim").verdict == "untestable"


def test_a_verdict_says_so_if_its_role_is_given_to_another_known_condition():
    findings = Findings(verdicts={"claim": Verdict("replicated", "It holds.")})
    findings.only_for("eyes_closed", ["eyes_open"], {"roles": {"eyes_closed": "eyes_open"}})
    assert findings.verdict("claim").reason == "It holds. This is for eyes open, where the paper has eyes closed."
