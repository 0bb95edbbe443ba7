"""From a name and parameters to an algorithm or a problem, ours or the user's."""

import json
from pathlib import Path
from typing import Any

from distmoea.algorithms import as_algorithm
from distmoea.algorithms.guests.base import Guest
from distmoea.core.errors import InputError
from distmoea.problems import PROBLEMS
from distmoea.problems.data.datasets import BUNDLED, BUNDLED_GRAPH
from distmoea.problems.own.adapters import as_problem
from distmoea.study.fingerprint import fingerprint
from distmoea.study.spec import Instance, Method, digest
from distmoea.study.user_code import UserFiles, is_reference, short_name


def method(name: str, params: dict[str, Any], files: UserFiles) -> Method:
    """Labelled with its bare name."""
    if is_reference(name):
        own = files.find(name)
        algorithm, origin, label = as_algorithm(own.value, **params), own.origin, short_name(name)
    else:
        algorithm = as_algorithm(name, **params)
        origin = label = name = algorithm.name
    # Defaults stay out of the identity, so that a parameter added later keeps the ids.
    changed = algorithm.params.model_dump(mode="json", exclude_defaults=True)
    shown = algorithm.params.model_dump(mode="json")
    if isinstance(guest := getattr(algorithm, "algorithm", algorithm), Guest):
        changed = {"options": fingerprint(params).digest, "version": guest.version}
        shown["version"] = guest.version
    return Method(label, name, algorithm, shown, digest([origin, algorithm.revision, changed]))


def instance(name: str, params: dict[str, Any], files: UserFiles) -> Instance:
    """Labelled with its bare name."""
    if not is_reference(name):
        dataset = params.get("dataset")
        if isinstance(dataset, str) and not dataset.startswith((BUNDLED, BUNDLED_GRAPH)):
            params = params | {"dataset": str(files.folder / Path(dataset).expanduser())}
        builtin = PROBLEMS[name](**params)
        identity = digest([builtin.name, builtin.revision, builtin.identity()])
        shown = json.loads(json.dumps(builtin.params.model_dump(), default=str))
        return Instance(builtin.name, builtin.name, builtin, shown, identity)
    found = files.find(name)
    if as_problem(found.value) is None and callable(found.value):
        found = files.call(name, params)
    elif params:
        raise InputError(f"{name} is a finished problem; to give it parameters, make it a function")
    if (problem := as_problem(found.value)) is None:
        raise InputError(
            f"{name} is no problem; name a distmoea.FunctionProblem, a problem of pymoo, pygmo or "
            "COCO, or a function that returns one"
        )
    params = json.loads(json.dumps(params, default=lambda value: fingerprint(value).digest[:8]))
    identity = digest([found.origin, params])
    return Instance(short_name(name), name, problem, params, identity, found.inputs)
