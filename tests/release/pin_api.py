"""Writes a program that uses every public item of a release, so that the compiler refuses any break.

Usage: pin_api.py JSON_FOLDER OUT_FOLDER, where the first holds rustdoc's JSON of the five public crates.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rust_syntax import Json, Syntax, angled, variant

CRATES = ["primitives", "plutus", "ledger", "consensus", "governance"]
# A program on stable Rust cannot name these.
UNSTABLE = ("Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone")


def public_items(crate: Json, module: Json, path: str) -> Iterator[tuple[str, int]]:
    """The path and the id of everything that a module exports."""
    for member in module["inner"]["module"]["items"]:
        item = crate["index"][str(member)]
        kind, inner = variant(item["inner"])
        if kind == "module":
            yield from public_items(crate, item, f"{path}::{item['name']}")
        elif kind == "use":
            assert not inner["is_glob"]
            yield f"{path}::{inner['name']}", inner["id"]
        else:
            yield f"{path}::{item['name']}", member


class Program(Syntax):
    """Each method gives lines that compile only while an item keeps its shape."""

    def item(self, item: int) -> Any:
        return self.crate["index"][str(item)]

    def uses(self, path: str, item: int) -> Iterator[str]:
        yield f"use {path};"
        if str(item) not in self.crate["index"]:
            if path != self.name(item):
                yield f"fn f(x: {path}) -> {self.name(item)} {{ x }}"
            return
        found = self.item(item)
        kind, inner = variant(found["inner"])
        match kind:
            case "function":
                yield self.call(path, inner, {"params": [], "where_predicates": []})
            case "constant":
                yield f"const C: {self.type(inner['type'])} = {path};"
            case "type_alias":
                declared, named = self.generics_of(inner)
                yield f"fn f{declared}(x: {path}{named}) -> {self.type(inner['type'])} {{ x }}"
            case "macro":
                pass
            case "trait":
                yield from self.trait(path, inner)
            case "struct" | "enum":
                declared, named = self.generics_of(inner)
                self.owner = path + named
                arms = self.struct(path, found) if kind == "struct" else self.enum(path, found)
                yield f"fn f{declared}(x: &{self.owner}) {{ match x {{ {arms} }} }}"
                for block in inner["impls"]:
                    yield from self.implementation(self.item(block)["inner"]["impl"])
            case _:
                raise NotImplementedError(f"no public item was a {kind} before")

    def generics_of(self, inner: Json) -> tuple[str, str]:
        parameters = inner["generics"]["params"]
        return angled(self.parameters(parameters)), angled([it["name"] for it in parameters])

    def arm(self, path: str, found: Json, shape: Json | str) -> str:
        """A pattern that names every field, so that a new one breaks it, and a check of their types."""
        kind, given = variant(shape)
        ids = (given if kind == "tuple" else given["fields"]) if given else []
        fields = [self.item(field) for field in ids if field is not None]
        hidden = None in ids if kind == "tuple" else bool(given and given["has_stripped_fields"])
        is_open = hidden or "non_exhaustive" in found["attrs"]
        checks = "".join(
            f"let _: {self.type(field['inner']['struct_field'])} = *f{n}; " for n, field in enumerate(fields)
        )
        if kind == "tuple" and not is_open:
            return f"{path}({', '.join(f'f{n}' for n in range(len(fields)))}) => {{ {checks}}}"
        named = [f"{field['name']}: f{n}" for n, field in enumerate(fields)] + [".."] * is_open
        return f"{path} {{ {', '.join(named)} }} => {{ {checks}}}" if named else f"{path} => {{}}"

    def struct(self, path: str, found: Json) -> str:
        return self.arm(path, found, found["inner"]["struct"]["kind"])

    def enum(self, path: str, found: Json) -> str:
        cases = map(self.item, found["inner"]["enum"]["variants"])
        arms = [self.arm(f"{path}::{it['name']}", it, it["inner"]["variant"]["kind"]) for it in cases]
        return "\n    ".join(["", *arms, *["_ => {}"] * ("non_exhaustive" in found["attrs"])])

    def implementation(self, block: Json) -> Iterator[str]:
        if block["blanket_impl"] or block["is_negative"]:
            return
        self.owner, generics = self.type(block["for"]), block["generics"]
        members = [self.item(member) for member in block["items"]]
        if not block["trait"]:
            for member in members:
                (kind, inner), path = variant(member["inner"]), f"<{self.owner}>::{member['name']}"
                if kind == "function":
                    yield self.call(path, inner, generics)
                else:
                    declared = angled(self.parameters(generics["params"]))
                    yield f"const fn f{declared}() -> {self.type(inner['type'])} {{ {path} }}"
        elif not self.name(block["trait"]["id"]).endswith(UNSTABLE):
            types = [(it["name"], it["inner"]["assoc_type"]) for it in members if "assoc_type" in it["inner"]]
            given = [self.arguments(block["trait"]["args"])[1:-1]]
            given += [f"{name} = {self.type(it['type'])}" for name, it in types]
            bound = self.name(block["trait"]["id"]) + angled([part for part in given if part])
            declared = angled(self.parameters(generics["params"]))
            yield f"fn f{declared}(x: {self.owner}) -> impl {bound}{self.conditions(generics['where_predicates'])} {{ x }}"

    def call(self, path: str, function: Json, outer: Json) -> str:
        """A function of the same signature, which passes its arguments on."""
        inputs, own = function["sig"]["inputs"], function["generics"]
        declared = self.parameters(outer["params"] + own["params"])
        borrows_self = inputs and inputs[0][0] == "self" and "borrowed_ref" in inputs[0][1]
        receiver = (inputs[0][1]["borrowed_ref"]["lifetime"] or "'this") if borrows_self else ""
        declared = [receiver] * (receiver == "'this") + declared
        typed = []
        for n, (name, written) in enumerate(inputs):
            self.elided = receiver if name == "self" else ""
            typed.append(f"a{n}: {self.type(written)}")
        self.elided = receiver
        result, self.elided = self.result(function["sig"]["output"]), ""
        named = [
            it.removeprefix("const ").split(":")[0] for it in self.parameters(own["params"]) if it[0] != "'"
        ]
        passed = f"{'::' * bool(named)}{angled(named)}({', '.join(f'a{n}' for n in range(len(inputs)))})"
        conditions = self.conditions(outer["where_predicates"] + own["where_predicates"])
        keyword = "const fn" if function["header"]["is_const"] else "fn"
        return f"{keyword} f{angled(declared)}({', '.join(typed)}){result}{conditions} {{ {path}{passed} }}"

    def trait(self, path: str, trait: Json) -> Iterator[str]:
        """An implementation with just the required members, and a call of every method."""
        self.owner, required, calls = "Own", [], []
        for member in map(self.item, trait["items"]):
            kind, inner = variant(member["inner"])
            if kind == "assoc_type":
                required.append(f"type {member['name']} = std::convert::Infallible;")
                continue
            if not inner["has_body"]:
                self.owner = "Self"
                typed = ", ".join(f"{name}: {self.type(written)}" for name, written in inner["sig"]["inputs"])
                declared, result = self.generics_of(inner)[0], self.result(inner["sig"]["output"])
                required.append(f"fn {member['name']}{declared}({typed}){result} {{ unreachable!() }}")
            self.owner = "T"
            bounded = {"name": "T", "kind": {"type": {"bounds": [{"outlives": path}]}}}
            calls.append(
                self.call(
                    f"<T as {path}>::{member['name']}", inner, {"params": [bounded], "where_predicates": []}
                )
            )
        yield f"struct Own; impl {path} for Own {{ {' '.join(required)} }}"
        yield from calls


def main(source: Path, out: Path) -> None:
    crates = {name: json.loads((source / f"reparo_{name}.json").read_text()) for name in CRATES}
    exports = {
        name: sorted(public_items(crate, crate["index"][str(crate["root"])], f"reparo_{name}"))
        for name, crate in crates.items()
    }
    public: dict[str, str] = {}
    for name, crate in crates.items():
        for path, item in exports[name]:
            public.setdefault("::".join(crate["paths"][str(item)]["path"]), path)
    for name, crate in crates.items():
        program = Program(crate, public)
        lines = dict.fromkeys(line for path, item in exports[name] for line in program.uses(path, item))
        heading = (
            f"// Every public item of reparo-{name}, written by tests/release/pin_api.py. Never edit it.\n"
        )
        (out / f"{name}.rs").write_text(heading + "".join(f"const _: () = {{ {line} }};\n" for line in lines))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
