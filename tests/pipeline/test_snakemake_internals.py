"""If this fails, Snakemake has changed a private part that workflow/rules/ uses."""

import re
import subprocess
import sys

from conftest import ROOT

EXPECTED = {
    "workflow.is_main_process": "True",
    'workflow.modifier.path_modifier.replace_prefix("results/", "output")': "prefix/results/",
    "workflow.deployment_settings.deployment_method": "{<DeploymentMethod.CONDA",
    "workflow.current_basedir": "{folder}",
    "workflow.executor_plugin": "None",
    "workflow.dryrun": "False",
}


def test_the_rules_use_no_other_private_part():
    rules = "".join(path.read_text() for path in (ROOT / "workflow" / "rules").iterdir())
    used = set(re.findall(r"\bworkflow\.\w+", rules))
    assert used == {re.match(r"workflow\.\w+", expression)[0] for expression in EXPECTED}


def test_they_mean_what_the_rules_take_them_to(tmp_path):
    shown = "".join(f"print('value', {expression})\n" for expression in EXPECTED)
    rule = 'rule all:\n    default_target: True\n    shell: "true"\n'
    (tmp_path / "inner.smk").write_text(shown + rule)
    module = 'module inner:\n    snakefile: "inner.smk"\n    prefix: "prefix"\n'
    (tmp_path / "Snakefile").write_text(f"{module}use rule * from inner\n")
    command = [sys.executable, "-m", "snakemake", "--dry-run", "--sdm", "conda"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    values = re.findall(r"^value (.*)", done.stdout, re.MULTILINE)
    assert len(values) == len(EXPECTED), done.stderr
    for (expression, expected), value in zip(EXPECTED.items(), values, strict=True):
        assert expected.replace("{folder}", str(tmp_path)).strip("{<") in value, expression
