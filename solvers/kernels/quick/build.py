"""A kernel and all that it calls as one LLVM module, made into machine code that Python can call."""

import ast
import ctypes
import inspect
import struct
from array import array
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import llvmlite.binding as llvm
import numpy as np

from solvers.kernels.quick.arithmetic import DECLARATIONS
from solvers.kernels.quick.body import FunctionBody, Variables
from solvers.kernels.quick.statements import Statements
from solvers.kernels.quick.values import (
    BOOL,
    BYTE,
    FLOAT,
    INT,
    NOTHING,
    WORD,
    Operand,
    TupleType,
    Unsupported,
    ValueType,
    bits_of,
    type_of,
)

FORMATS = {BOOL: "?7x", BYTE: "Q", INT: "q", WORD: "Q", FLOAT: "d", NOTHING: ""}  # of the answer's cells
ENTRY = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)  # calling it releases the GIL

_engines: list[Any] = []  # never freed: the collector could free a context before its engine, which crashes


class QuickBuild:
    """For calls whose arguments have the types of `sample`."""

    def __init__(self, function: FunctionType, sample: tuple[Any, ...]) -> None:
        module = _Module()
        answer = module.add_entry(function, type_of(sample))
        self._is_several = isinstance(answer, TupleType)
        kinds = answer.items if isinstance(answer, TupleType) else (answer,)
        if not FORMATS.keys() >= {*kinds} or (isinstance(answer, TupleType) and answer.names):
            raise Unsupported("an answer other than numbers")
        self._answer = struct.Struct("".join(FORMATS[kind] for kind in kinds))
        engine = _machine_code(module.text)
        _engines.append(engine)
        self._entry = ENTRY(engine.get_function_address("entry"))

    def __call__(self, *arguments: Any) -> Any:
        cells, answer = array("Q"), ctypes.create_string_buffer(self._answer.size)
        _pack(arguments, cells)
        self._entry(cells.buffer_info()[0], answer)
        numbers = self._answer.unpack(answer)
        return numbers if self._is_several else next(iter(numbers), None)


def _pack(values: tuple[Any, ...], cells: "array[int]") -> None:
    for value in values:
        if isinstance(value, np.ndarray):
            cells.extend((value.ctypes.data, *value.shape))
        elif isinstance(value, tuple):
            _pack(value, cells)
        else:
            cells.append(bits_of(value) if isinstance(value, float) else int(value) % 2**64)


class _Module:
    def __init__(self) -> None:
        self.text = f"{DECLARATIONS}\n!0 = !{{}}\n"
        self._written: dict[tuple[Any, ...], tuple[str, ValueType]] = {}

    def add_entry(self, function: FunctionType, arguments: ValueType) -> ValueType:
        body = FunctionBody({})
        answer = self._call(body, function, body.items(Operand(arguments, ("%arguments",))))
        for at, (part, operand) in enumerate(zip(answer.type.parts, answer.parts, strict=True)):
            cell = body.op(f"getelementptr i64, ptr %answer, i64 {at}")
            body.lines.append(f"store {part} {operand}, ptr {cell}")
        self.text += f"define void @entry(ptr %arguments, ptr %answer) nounwind {{\n{body.text}\nret void\n}}\n"
        return answer.type

    def _call(self, body: FunctionBody, function: FunctionType, arguments: list[Operand]) -> Operand:
        key = (function, *(argument.type for argument in arguments))
        if key not in self._written:
            self._written[key] = self._write(function, [argument.type for argument in arguments])
        name, kind = self._written[key]
        whole = body.op(f"call {_struct(kind)} {name}({_listed(arguments)})")
        return Operand(
            kind, tuple(body.op(f"extractvalue {_struct(kind)} {whole}, {at}") for at in range(len(kind.parts)))
        )

    def _write(self, function: FunctionType, kinds: list[ValueType]) -> tuple[str, ValueType]:
        tree, at_labels = _tree_of(function), dict[str, Variables]()
        given = [Operand(kind, tuple(f"%a{n}.{at}" for at in range(len(kind.parts)))) for n, kind in enumerate(kinds)]
        while True:
            body = FunctionBody(at_labels)
            for parameter, argument in zip(tree.args.args, given, strict=True):
                body.write(parameter.arg, argument)
            answer = Statements(body, function, self._call).whole_function(tree.body)
            if body.is_settled:
                break
        name, returned, whole = f"@f{len(self._written)}", _struct(answer.type), "zeroinitializer"
        for at, (part, operand) in enumerate(zip(answer.type.parts, answer.parts, strict=True)):
            whole = body.op(f"insertvalue {returned} {whole}, {part} {operand}, {at}")
        head = f"define internal {returned} {name}({_listed(given)}) nounwind"
        self.text += f"{head} {{\n{body.text}\nret {returned} {whole}\n}}\n"
        return name, answer.type


def _struct(kind: ValueType) -> str:
    return f"{{{', '.join(kind.parts)}}}"


def _listed(values: list[Operand]) -> str:
    return ", ".join(
        f"{part} {each}" for value in values for part, each in zip(value.type.parts, value.parts, strict=True)
    )


@cache
def _functions_in(file: str) -> dict[CodeType, ast.FunctionDef]:
    tree = ast.parse(Path(file).read_bytes())
    nodes = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    constants = compile(tree, file, "exec", dont_inherit=True).co_consts
    codes = {code.co_name: code for code in constants if isinstance(code, CodeType)}
    return {codes[name]: node for name, node in nodes.items()}


def _tree_of(function: FunctionType) -> ast.FunctionDef:
    """An upgrade under a running server changes the file, which then no longer fits the constants and the callers."""
    if tree := _functions_in(inspect.getfile(function)).get(function.__code__):
        return tree
    raise Unsupported(f"{function.__name__}, which is not in its file as it was imported")


def _machine_code(text: str) -> Any:
    """LLVM's usual passes would double the wait, for code that is hardly quicker."""
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=1, jit=True)
    module = llvm.parse_assembly(text, llvm.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    passes = llvm.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.add_simplify_cfg_pass()
    passes.add_instruction_combine_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    return engine
