from slantwave.book.imports import PACKAGE, imported_names


def test_only_the_compilers_folder_imports_the_compiler():
    for module in set(PACKAGE.rglob("*.py")) - set(PACKAGE.glob("_jit/*.py")):
        packages = {name.split(".")[0] for name in imported_names(module)}
        assert not packages & {"numba", "llvmlite"}, module
