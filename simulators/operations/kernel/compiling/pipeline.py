"""The steps from the kernel's Python to LLVM's intermediate code.

Most of numba's own serve parts of the language that the kernel doesn't use, such as closures, `with` and
arithmetic on whole arrays. They would take a quarter of the time.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import ir, typed_passes, untyped_passes
from numba.core.analysis import dead_branch_prune
from numba.core.compiler import CompilerBase
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.ir_utils import build_definitions, get_definition, guard
from numba.extending import intrinsic

from simulators.operations.kernel.compiling.linking import Intermediate, Whole

OPTIONAL: list[Any] = []  # the functions that the basic kernel leaves out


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


class Outer(CompilerBase):
    """The `pipeline_class` of a function that Python calls."""

    library_class: Any = Whole

    def define_pipelines(self) -> list[PassManager]:
        state, steps = self.state, PassManager("kernel")
        state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            _Simplify,
            typed_passes.NopythonTypeInference,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            steps.add_pass(step)
        steps.finalize()
        return [steps]


class Inner(Outer):
    """That of a function that only compiled code calls. It gets no machine code of its own."""

    library_class = Intermediate

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        context = self.state.targetctx
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        # Numba looks a function up by its entry point, which must be a built-in method. This one is never called.
        entry_point = result.library.__sizeof__
        context.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Simplify(FunctionPass):
    """Puts in our own `min` and `max`, and takes the optional calls out of the basic kernel."""

    _name = "simplify_kernel"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        code, is_basic, has_left_out = state.func_ir, any(map(_is_basic, state.args)), False
        for block in code.blocks.values():
            for step in block.find_insts(ir.Assign):
                value = step.value
                if isinstance(value, ir.Global) and value.value.__class__ is type(min):
                    value.value = _EXTREMES.get(value.value, value.value)
                elif isinstance(value, ir.Global | ir.Const) and isinstance(value.value, int | float):
                    # With no type of its own for each number, a variable keeps one type throughout.
                    step.value = ir.Const(value.value, value.loc, use_literal_type=False)
                elif is_basic and isinstance(value, ir.Expr) and value.op == "call":
                    called = _global(code, value.func)
                    if any(called is each for each in OPTIONAL):
                        step.value, has_left_out = ir.Const(False, value.loc, use_literal_type=False), True
        if has_left_out:
            code._definitions = build_definitions(code.blocks)
            dead_branch_prune(code, state.args)
        return True


def _is_basic(kind: Any) -> bool:
    """Whether it is, or holds, the rules of a study with no extras."""
    kind = getattr(kind, "target", kind)
    if not isinstance(kind, types.BaseNamedTuple):
        return False
    fields = dict(zip(kind.fields, kind, strict=True))
    return fields.get("has_extras") == types.none or _is_basic(fields.get("rules"))


def _global(code: Any, name: Any) -> Any:
    """What a variable stands for, if that is a global or an attribute of one."""
    value = guard(get_definition, code, name)
    if isinstance(value, ir.Expr) and value.op == "getattr":
        return getattr(_global(code, value.value), value.attr, None)
    return value.value if isinstance(value, ir.Global) else None


def _extreme(beats: Callable[[Any, Any], Any]) -> Any:
    """Numba compiles its own as a function apart, for each mix of types."""

    @intrinsic
    def extreme(typing: Any, *kinds: Any) -> Any:
        kind = typing.unify_types(*map(types.unliteral, kinds))

        def choose(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            best, *others = (
                context.cast(builder, builder.extract_value(values[0], place), its, kind)
                for place, its in enumerate(kinds)
            )
            compare = context.get_function(beats, types.boolean(kind, kind))
            for other in others:
                best = builder.select(compare(builder, (other, best)), other, best)
            return best

        return kind(types.StarArgTuple.from_types(kinds)), choose

    return extreme


_EXTREMES = {min: _extreme(operator.lt), max: _extreme(operator.gt)}
