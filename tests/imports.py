"""The graph of the package's imports, of every kind."""

import ast
from pathlib import Path

import epirepro

PACKAGE = Path(epirepro.__file__).parent


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


SOURCES = {module_name(path): path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
#: The only modules that import by a computed name, with all that they may reach in that way.
DYNAMIC = {
    "epirepro": {"epirepro.api"},
    "epirepro.workflow.stages": {name for name in SOURCES if name.startswith("epirepro.workflow.stages.")},
}


def imports_of(module):
    """The package's modules that one imports: at its top, in a function, for type checking or by a computed name."""
    names = set(DYNAMIC.get(module, ()))
    for node in ast.walk(ast.parse(SOURCES[module])):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            children = [f"{node.module}.{alias.name}" for alias in node.names]
            names |= {child if child in SOURCES else node.module for child in children}
    return names & SOURCES.keys()
