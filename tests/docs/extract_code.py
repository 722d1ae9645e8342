"""Turns each C++ block of the manual into a test. A text block right after it is what it must print."""

import re
import sys
from pathlib import Path

BLOCK = re.compile(r"```cpp\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)
PREAMBLE = """#include <cstdio>
#include <iostream>
#include <gtest/gtest.h>
#include <vexity/vexity.hpp>
namespace vx = vexity;
"""


def test_for(name: str, code: str, output: str | None) -> str:
    code = re.sub(r"^(#include|namespace vx).*\n", "", code, flags=re.MULTILINE)
    code = code.replace("int main()", "void run()") if "int main()" in code else f"void run() {{\n{code}}}\n"
    return (
        f"namespace {name} {{\n{code}}}\n"
        f"TEST(ManualCode, {name}) {{\n  testing::internal::CaptureStdout();\n  {name}::run();\n"
        f'  EXPECT_EQ(testing::internal::GetCapturedStdout(), R"text({output or ""})text");\n}}\n'
    )


def main(target: Path, pages: list[Path]) -> None:
    tests = [
        test_for(f"{page.stem.replace('-', '_')}_{number}", *block.groups())
        for page in pages
        for number, block in enumerate(BLOCK.finditer(page.read_text()), 1)
    ]
    text = PREAMBLE + "\n".join(tests)
    if not target.exists() or target.read_text() != text:
        target.write_text(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(page) for page in sys.argv[2:]])
