"""Compiling functions that only other compiled functions call, without making machine code for each.

Numba optimises every function together with all that it calls, and turns the whole into machine code. A function
that lies eight calls deep is so compiled eight times. Here it stays as LLVM's intermediate code until the function
that Python calls is built, and is optimised once, as a part of that.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


def with_wide_integers(dispatcher: Any) -> Any:
    """Have every call pass 8-byte integers, which is what numba calculates with anyway.

    It would otherwise compile the function again for each constant that it is given, and for each mix of widths.
    """
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        kind = types.unliteral(kind)
        return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind

    dispatcher.get_call_template = lambda kinds, keywords: template_for(tuple(map(widened, kinds)), keywords)
    return dispatcher


class LinkedLater(Compiler):
    """For numba's `pipeline_class`."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        context = self.state.targetctx
        self.state.library = _Intermediate(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        # Numba looks a function up by its entry point, which must be a built-in method. This one is never called.
        entry_point = result.library.__sizeof__
        context.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)


class _Intermediate(JITCodeLibrary):
    """One function's code, with a list of the libraries that it calls."""

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """With everything that it calls, however indirectly."""
        libraries = [self]
        for library in libraries:
            if isinstance(library, _Intermediate):
                libraries += [
                    each for each in dict.fromkeys(library._linking_libraries) if each not in libraries
                ]
        module = self._final_module.clone()
        # Only what is already called is taken from one of numba's own libraries, so those come last.
        for library in sorted(libraries[1:], key=lambda each: not isinstance(each, _Intermediate)):
            is_ours = isinstance(library, _Intermediate)
            module.link_in(
                library._final_module if is_ours else library._get_module_for_linking(), preserve=True
            )
        for function in module.functions:
            if not function.is_declaration:
                function.linkage = "linkonce_odr"  # so that it is dropped, once it is inlined everywhere
        return module
