import re
import subprocess


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, input="", check=False)
    output = done.stdout + done.stderr
    assert done.returncode == 0, output
    assert not re.search("Error|ERROR", output), output
    return output
