import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support import PACKAGE, ROOT, linux_only, python


def find_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if find_blocks(page, "python")],
                         ids=lambda page: page.name)
def test_the_python_examples_of_a_page_run_in_their_order(page):
    assert python("\n".join([*find_blocks(page, "python"), "print('reached')"])).endswith("reached")


@linux_only
@pytest.mark.skipif(not shutil.which("clang"), reason="It needs clang.")
def test_the_c_example_runs():
    Path("example.c").write_text(find_blocks(ROOT / "docs" / "c-interface.md", "c")[0])
    paths = [f"-I{PACKAGE}", f"-L{PACKAGE}", f"-Wl,-rpath,{PACKAGE}"]
    subprocess.run(["clang", "-Wall", "-Werror", "example.c", *paths, "-laniso"], check=True)
    before, after = map(float, re.findall(r"[\d.]+", subprocess.check_output(["./a.out"], text=True).splitlines()[-1]))
    assert before == 100 and 0 < after < 50
