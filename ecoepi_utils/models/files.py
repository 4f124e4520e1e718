"""Find a model file and turn it into a Model."""

import os
import re
import unicodedata
import warnings
from dataclasses import replace
from pathlib import Path

import sympy as sp

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.document import Entry, read_document
from ecoepi_utils.models.expression import normal_form, read_expression, read_horizon, read_name, read_number
from ecoepi_utils.models.locations import bundled
from ecoepi_utils.models.model import Model, Plan, Values, known_name
from ecoepi_utils.models.spelling import plain, suggestion

FORMAT = 1
MAX_VARIABLES = 30
MAX_PARAMETERS = 300
MAX_STARTS = 500
ROLES = ("healthy", "infected", "other")
_KEYS = (
    *("format", "name", "description", "equations", "parameters", "sets"),
    *("meanings", "units", "roles", "start", "until", "scenarios"),
)
_SCENARIO_KEYS = ("set", "parameters", "start", "until", "ours")


def load_model(source: str | os.PathLike[str], set_name: str | None = None) -> Model:
    """Return the model in a file, or the one of that name in `params/`, at the named set if one is given."""
    root = read_document(find_model(source))
    model = _read_model(root)
    try:
        return model if set_name is None else model.with_set(set_name)
    except InputError as error:
        raise root.members(_KEYS, "key").get("sets", root).error(str(error)) from None


def find_model(source: str | os.PathLike[str]) -> Path:
    """Return the file meant by `source`. A bare name is sought in the nearest `params` folder that has it."""
    if os.path.exists(source) and not os.path.isdir(source):
        return Path(source)
    folders = [Path(os.environ.get("ECOEPI_PARAMS", "params")), Path("params"), Path("../params")]
    named: dict[str, Path] = {}
    for folder in (*folders, bundled("params")):
        for path in sorted([*folder.glob("*.yaml"), *folder.glob("*.yml")]):
            named.setdefault(path.stem, path)
    if str(source) not in named:
        files = [f"{source}{suffix}" for suffix in (".yaml", ".yml") if os.path.isfile(f"{source}{suffix}")]
        mend = f"Did you mean '{files[0]}'?" if files else suggestion(str(source), named)
        raise InputError(f"{source}: no such file or model. {mend}")
    return named[str(source)]


def _variable(key: str) -> str:
    """Return x for any of x, x', ẋ, dx/dt, d/dt x, and those with x(t)."""
    dotted = re.sub(r"^(.)\u0307", r"\1", unicodedata.normalize("NFD", key))
    text = plain(dotted).replace("(t)", "").strip()
    match = re.fullmatch(r"[d∂]\s*(\w+)\s*/\s*[d∂]\s*(?:t|T|tau)|d\s*/\s*dt\s+(\w+)|(\w+)\s*'", text)
    return read_name(match[1] or match[2] or match[3] if match else text)


def _label(key: str) -> str:
    return plain(key).strip()


def _key(key: str) -> str:
    # By spelling alone, the key nearest to "initial" is "until".
    if re.match(r"(?i)init|ics?$|[xyu]_?0$", key):
        raise InputError(f"unknown key {key[:60]!r}. Did you mean 'start'?")
    return known_name(key, _KEYS, "key")


def _values(entry: Entry, model: Model) -> Values:
    return {name: value.read(read_number) for name, value in entry.members(model.values, "parameter").items()}


def _start(entry: Entry, model: Model) -> Values:
    members = entry.mapping(lambda key: known_name(key.removesuffix("(0)"), model.names, "variable"))
    start = {name: value.read(read_number) for name, value in members.items()}
    with next((members[name] for name in start if start[name] < 0), entry).located():
        model.point(start)
    return {name: start[name] for name in model.names}


def _plan(entry: Entry, model: Model) -> Plan:
    keys = entry.members(_SCENARIO_KEYS, "key")
    set_name = keys["set"].read(lambda name: known_name(name, model.sets, "set")) if "set" in keys else None
    values = _values(keys["parameters"], model) if "parameters" in keys else {}
    ours = keys["ours"].items() if "ours" in keys else []
    return Plan(
        set_name,
        values,
        tuple(_start(start, model) for start in keys["start"].items()) if "start" in keys else (),
        keys["until"].read(read_horizon) if "until" in keys else None,
        tuple(item.read(lambda key: known_name(key, _SCENARIO_KEYS, "key")) for item in ours),
    )


def _parameter(text: str, names: list[str]) -> sp.Rational:
    """Return a parameter's value. A formula in the model's own names is refused with its mend."""
    try:
        return read_number(text)
    except InputError as error:
        try:
            symbols = read_expression(text, names).free_symbols
        except InputError:
            raise error from None
        if not symbols:
            raise
    raise InputError(
        f"{text[:60]!r} is a formula. A value is a number, such as 0.5 or 8/3: "
        "write the formula, in brackets, wherever the equations use this name."
    )


def _warn_of_totals(entry: Entry, model: Model) -> None:
    """Warn of `N: S + I + R`, which looks like a definition and is read as a rate of change."""
    typed = entry.mapping(_label)
    for name, equation in zip(model.names, model.equations, strict=True):
        others = set(model.variables) - {sp.Symbol(name)}
        if name in typed and equation.is_Add and set(equation.args) <= others:
            total = typed[name].text()
            doubt = typed[name].error(
                f"this is read as d{name}/dt = {total}. If {name} is that total, remove the line and write "
                f"({total}) for {name}. If it is a rate, write the key as d{name}/dt."
            )
            warnings.warn(str(doubt), stacklevel=5)


def _read_core(root: Entry, keys: dict[str, Entry]) -> Model:
    for required, example in (("equations", "{x: r*x}"), ("parameters", "{r: 1}")):
        if required not in keys:
            raise root.error(f"the key '{required}' is missing. Add it, as in '{required}: {example}'.")
    equations = keys["equations"].mapping(_variable)
    parameters = keys["parameters"].mapping(read_name)
    if not 0 < len(equations) <= MAX_VARIABLES:
        raise keys["equations"].error(f"give 1 to {MAX_VARIABLES} equations, each as 'x: r*x*(1 - x)'.")
    if len(parameters) > MAX_PARAMETERS:
        raise keys["parameters"].error(f"a model may have at most {MAX_PARAMETERS} parameters.")
    for name, entry in parameters.items():
        if name in equations:
            raise entry.error(
                f"'{name}' is both a variable and a parameter. Its first value goes under 'start'."
            )
    names = [*equations, *parameters]
    values = {name: entry.read(lambda text: _parameter(text, names)) for name, entry in parameters.items()}
    model = Model(
        name=("name" in keys and keys["name"].text().strip()) or root.path.stem,
        variables=tuple(map(sp.Symbol, equations)),
        equations=tuple(
            entry.read(lambda text: read_expression(text, names)) for entry in equations.values()
        ),
        values=values,
        defaults=values,
    )
    typed = {
        f: normal_form(entry.text(), names)
        for f, entry in zip(model.equations, equations.values(), strict=True)
    }
    for name, equation in zip(model.names, model.equations, strict=True):
        with equations[name].located():
            replace(model, variables=(sp.Symbol(name),), equations=(equation,)).check_values()
    for parameter in model.parameters:
        if not any(equation.has(parameter) for equation in model.equations):
            unused = parameters[parameter.name].error(f"no equation uses the parameter '{parameter}'.")
            warnings.warn(str(unused), stacklevel=4)
    _warn_of_totals(keys["equations"], model)
    return replace(model, typed=typed)


def _read_model(root: Entry) -> Model:
    keys = root.mapping(_key)
    if "format" in keys and keys["format"].read(read_number) != FORMAT:
        raise keys["format"].error(f"this release reads format {FORMAT}. A newer file needs a newer ecoepi.")
    model = _read_core(root, keys)
    scenarios = keys["scenarios"].mapping(_label) if "scenarios" in keys else {}
    starts = [plan.members(_SCENARIO_KEYS, "key").get("start") for plan in scenarios.values()]
    if sum(len(start.items()) for start in starts if start) > MAX_STARTS:
        raise keys["scenarios"].error(f"the scenarios may have at most {MAX_STARTS} starts in all.")

    def texts(key: str) -> dict[str, str]:
        members = keys[key].members([*model.names, *model.values], "name") if key in keys else {}
        return {name: entry.text() for name, entry in members.items()}

    sets = keys["sets"].mapping(_label) if "sets" in keys else {}
    roles = keys["roles"].members(model.names, "variable") if "roles" in keys else {}
    model = replace(
        model,
        description=keys["description"].text() if "description" in keys else "",
        sets={name: _values(entry, model) for name, entry in sets.items()},
        meanings=texts("meanings"),
        units=texts("units"),
        roles={
            name: entry.read(lambda role: known_name(role, ROLES, "role")) for name, entry in roles.items()
        },
        start=_start(keys["start"], model) if "start" in keys else {},
        until=keys["until"].read(read_horizon) if "until" in keys else None,
    )
    return replace(model, scenarios={name: _plan(entry, model) for name, entry in scenarios.items()})
