"""Writes the types in rustdoc's JSON as Rust, under the names that a user's program has for them."""

from typing import Any

Json = dict[str, Any]


def variant(tagged: Json | str) -> tuple[str, Any]:
    """The tag and the content of one of rustdoc's enums."""
    return (tagged, None) if isinstance(tagged, str) else next(iter(tagged.items()))


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


class Syntax:
    def __init__(self, crate: Json, public: dict[str, str]) -> None:
        self.crate = crate
        self.public = public
        # What `Self` and an elided lifetime stand for where the next type is written.
        self.owner = ""
        self.elided = ""

    def name(self, item: int) -> str:
        parts = self.crate["paths"][str(item)]["path"]
        if parts[0] in ("core", "alloc", "std"):
            return "::".join(["std", *parts[1:-1][:1], parts[-1]])
        if parts[0] in ("serde_core", "num_bigint"):
            return f"{parts[0].removesuffix('_core')}::{parts[-1]}"
        if parts[0].startswith("reparo_"):
            return self.public["::".join(parts)]
        return "::".join(parts)

    def path(self, path: Json) -> str:
        return self.name(path["id"]) + self.arguments(path["args"])

    def arguments(self, arguments: Json | None) -> str:
        if not arguments:
            return ""
        kind, given = variant(arguments)
        if kind == "parenthesized":
            outer, self.elided = self.elided, ""
            written = f"({', '.join(map(self.type, given['inputs']))}){self.result(given['output'])}"
            self.elided = outer
            return written
        bindings = [
            f"{it['name']} = {self.type(it['binding']['equality']['type'])}" for it in given["constraints"]
        ]
        return angled([*map(self.argument, given["args"]), *bindings])

    def argument(self, argument: Json) -> str:
        kind, given = variant(argument)
        if kind == "lifetime":
            return self.lifetime(given) or "'_"
        return self.type(given) if kind == "type" else str(given["expr"])

    def lifetime(self, name: str | None) -> str:
        return self.elided if name in (None, "'_") else str(name)

    def result(self, output: Json | None) -> str:
        return f" -> {self.type(output)}" if output else ""

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(map(self.bound, bounds))

    def bound(self, bound: Json) -> str:
        kind, given = variant(bound)
        if kind == "outlives":
            return self.lifetime(given) or "'_"
        if kind == "use":
            return f"use<{', '.join(variant(captured)[1] for captured in given)}>"
        binder = f"for{angled(self.parameters(given['generic_params']))} " if given["generic_params"] else ""
        return binder + ("?" if given["modifier"] == "maybe" else "") + self.path(given["trait"])

    def parameters(self, parameters: list[Json]) -> list[str]:
        """Their declarations, lifetimes first. Those that `impl Trait` implies have none."""
        written = []
        for parameter in parameters:
            (kind, given), name = variant(parameter["kind"]), parameter["name"]
            if kind == "const":
                written.append(f"const {name}: {self.type(given['type'])}")
            elif not given.get("is_synthetic"):
                bounds = " + ".join(given["outlives"]) if kind == "lifetime" else self.bounds(given["bounds"])
                written.append(f"{name}: {bounds}" if bounds else name)
        return sorted(written, key=lambda declaration: not declaration.startswith("'"))

    def conditions(self, predicates: list[Json]) -> str:
        bounded = [predicate["bound_predicate"] for predicate in predicates]
        written = [f"{self.type(it['type'])}: {self.bounds(it['bounds'])}" for it in bounded]
        return f" where {', '.join(written)}" if written else ""

    def type(self, written: Json) -> str:
        kind, given = variant(written)
        match kind:
            case "resolved_path":
                return self.path(given)
            case "generic" if given == "Self":
                return self.owner
            case "generic" | "primitive":
                return str(given)
            case "tuple":
                return f"({''.join(self.type(part) + ', ' for part in given).strip()})"
            case "slice":
                return f"[{self.type(given)}]"
            case "array":
                return f"[{self.type(given['type'])}; {given['len']}]"
            case "impl_trait":
                return f"impl {self.bounds(given)}"
            case "dyn_trait":
                traits = [self.path(it["trait"]) for it in given["traits"]]
                return f"dyn {' + '.join(traits + [given['lifetime']] * bool(given['lifetime']))}"
            case "borrowed_ref":
                target = self.type(given["type"])
                target = f"({target})" if " + " in target and target.startswith(("impl", "dyn")) else target
                marks = [self.lifetime(given["lifetime"]), "mut" * given["is_mutable"]]
                return "&" + "".join(f"{mark} " for mark in marks if mark) + target
            case "qualified_path":
                return f"<{self.type(given['self_type'])} as {self.path(given['trait'])}>::{given['name']}"
        raise NotImplementedError(f"no public item had a type of the kind {kind} before")
