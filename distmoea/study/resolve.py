"""From a name and parameters to an algorithm or a problem, ours or the user's."""

from pathlib import Path
from typing import Any

from distmoea.algorithms import ALGORITHMS
from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError
from distmoea.problems import PROBLEMS
from distmoea.problems.adapters import as_problem
from distmoea.problems.data.datasets import BUNDLED
from distmoea.study.spec import Instance, Method, digest
from distmoea.study.user_code import UserFiles, is_reference


def method(name: str, params: dict[str, Any], files: UserFiles) -> Method:
    """Labelled with its bare name."""
    if is_reference(name):
        own = files.find(name)
        found, origin = own.value, own.origin
        is_class = isinstance(found, type) and issubclass(found, Algorithm)
        if not is_class and (params or not isinstance(found, Algorithm)):
            raise InputError(f"{name} is not a subclass of distmoea.Algorithm")
        algorithm, label = found(**params) if is_class else found, name.rpartition(":")[2]
    else:
        algorithm = ALGORITHMS[name](**params)
        origin = label = name = algorithm.name
    # Defaults stay out of the identity, so that a parameter added later keeps the ids.
    changed = algorithm.params.model_dump(mode="json", exclude_defaults=True)
    identity = digest([origin, algorithm.revision, changed])
    return Method(label, name, algorithm, algorithm.params.model_dump(mode="json"), identity)


def instance(name: str, params: dict[str, Any], files: UserFiles) -> Instance:
    """Labelled with its bare name."""
    if not is_reference(name):
        dataset = params.get("dataset")
        if isinstance(dataset, str) and not dataset.startswith(BUNDLED):
            params = params | {"dataset": str(files.folder / Path(dataset).expanduser())}
        builtin = PROBLEMS[name](**params)
        identity = digest([builtin.name, builtin.revision, builtin.identity()])
        return Instance(builtin.name, builtin.name, builtin, builtin.params.model_dump(), identity)
    found = files.find(name)
    if as_problem(found.value) is None and callable(found.value):
        found = files.call(name, params)
    elif params:
        raise InputError(f"{name} is a finished problem; to give it parameters, make it a function")
    if (problem := as_problem(found.value)) is None:
        raise InputError(
            f"{name} is no problem; name a distmoea.FunctionProblem, a pymoo problem, or a "
            "function that returns one"
        )
    identity = digest([found.origin, params])
    return Instance(name.rpartition(":")[2], name, problem, params, identity, found.inputs)
