"""Every public call describes its arguments, result and errors, and has an example that runs."""

import ast
import builtins
import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import workbench as wb
from docs import public

THINGS = public.named() | public.results()
CALLS = {name: thing for name, thing in THINGS.items() if public.is_called(thing)}
for kind in filter(inspect.isclass, THINGS.values()):
    CALLS |= {method.__qualname__: method for method in public.methods(kind).values()}


def sections(thing):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", CALLS)
def test_a_call_describes_its_arguments_and_its_result(name):
    found, signature = sections(CALLS[name]), inspect.signature(CALLS[name])
    heads = re.findall(r"^[^\s:][^:\n]*", found.get("Parameters", ""), re.MULTILINE)
    described = {each.strip(" *") for head in heads for each in head.split(",")}
    assert described == set(signature.parameters) - {"self"}
    if not inspect.isclass(CALLS[name]) and signature.return_annotation is not None:
        assert "Returns" in found


@pytest.mark.parametrize("name", CALLS)
def test_a_call_that_takes_arguments_says_what_it_raises_and_when(name):
    """Every such call refuses something. One that takes none may have no error to name."""
    text = sections(CALLS[name]).get("Raises", "")
    assert text or not set(inspect.signature(CALLS[name]).parameters) - {"self"}
    for head, when in re.findall(r"^(\S.*)\n?( +\S)?", text, re.MULTILINE):
        for error in head.split(", "):
            assert issubclass(getattr(wb if error in wb.__all__ else builtins, error), Exception)
        assert when, head


@pytest.mark.parametrize("call", [wb.fit, wb.analyse_strength])
def test_the_annotation_of_a_table_admits_a_study(call):
    admitted, study = inspect.signature(call).parameters["table"].annotation, wb.example("nt551")
    assert isinstance(study, admitted) and isinstance(study.table, admitted)
    assert not isinstance("nt551", admitted)


@pytest.mark.parametrize("name", CALLS)
def test_the_example_of_a_call_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = sections(CALLS[name]).get("Examples", "")
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    assert tried and not failed


@pytest.mark.parametrize("name", THINGS)
def test_a_name_has_a_docstring_of_its_own(name):
    assert THINGS[name].__doc__ and not THINGS[name].__doc__.startswith(f"{THINGS[name].__name__}(")


@pytest.mark.parametrize("package", [wb, wb.widgets])
def test_editors_see_the_names_that_python_does(package):
    stub = ast.parse(Path(package.__file__).with_suffix(".pyi").read_text("utf-8"))
    seen = {
        alias.asname: inspect.unwrap(getattr(import_module(node.module or "workbench"), alias.name))
        for node in stub.body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    assert seen == {name: inspect.unwrap(getattr(package, name)) for name in package.__all__}
