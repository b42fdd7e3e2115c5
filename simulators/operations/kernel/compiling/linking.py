"""Joining the kernel's functions into one module, which is optimised and turned into machine code once.

Numba optimises every function together with all that it calls, and turns the whole into machine code. A function
that lies eight calls deep is so compiled eight times. Here it stays as LLVM's intermediate code until the function
that Python calls is built.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary


class Intermediate(JITCodeLibrary):
    """One function's code, with a list of the libraries that it calls."""

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True


class Whole(JITCodeLibrary):
    """A function that Python calls, with everything that it calls, however indirectly."""

    add_llvm_module = Intermediate.add_llvm_module

    def finalize(self) -> None:
        module, libraries = self._final_module, [self]
        exported = {function.name for function in module.functions if not function.is_declaration}
        for library in libraries:
            if isinstance(library, Whole | Intermediate):
                libraries += [
                    each for each in dict.fromkeys(library._linking_libraries) if each not in libraries
                ]
        # Only what is already called is taken from one of numba's own libraries, so those come last.
        for library in sorted(libraries[1:], key=lambda each: not isinstance(each, Intermediate)):
            is_ours = isinstance(library, Intermediate)
            module.link_in(
                library._final_module if is_ours else library._get_module_for_linking(), preserve=True
            )
        for function in module.functions:
            if not function.is_declaration and function.name not in exported:
                function.linkage = "internal"  # so that LLVM may change how it is called, or drop it
        self._linking_libraries.clear()
        super().finalize()

    def _optimize_final_module(self) -> None:
        """The kernel's loops are short and full of branches. Unrolled or vectorised, they only grow."""
        tuning = binding.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = False
        passes = binding.create_pass_builder(self._codegen._tm, tuning)
        passes.getModulePassManager().run(self._final_module, passes)
