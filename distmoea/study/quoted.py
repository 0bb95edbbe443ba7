"""Numbers and truth values in quotes, as programs that write job files often leave them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal, TypeVar, get_args, get_origin

from distmoea.core.errors import InputError
from distmoea.core.parameters import ParameterError, Parameters
from distmoea.study.source import scalar

Record = TypeVar("Record", bound=Parameters)


def checked(kind: type[Record], values: Mapping[str, Any]) -> Record:
    """A section of a job file, validated."""
    return kind.checked("", unquoted(kind, values))


def counted(kind: type[Record], key: str, given: Any) -> Record:
    """A section that may be shortened to its `count`."""
    with blaming(key):
        return checked(kind, given if isinstance(given, dict) else {"count": given})


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Any mistake inside is one of `key`."""
    try:
        yield
    except InputError as error:
        raise ParameterError(str(error).replace("\n", "; "), key) from None


def unquoted(kind: type[Parameters], values: Mapping[str, Any]) -> dict[str, Any]:
    """`values`, with text read as if it had no quotes wherever `kind` takes no such text."""
    fields = kind.model_fields
    return {
        key: _unquoted(value, fields[key].annotation) if key in fields else value
        for key, value in values.items()
    }


def _unquoted(value: Any, annotation: Any) -> Any:
    if isinstance(value, list):
        return [_unquoted(item, annotation) for item in value]
    if isinstance(value, str) and not _takes(annotation, value):
        return scalar(value.strip())
    return value


def _takes(annotation: Any, text: str) -> bool:
    if get_origin(annotation) is Literal:
        return text in get_args(annotation)
    is_open = annotation in (str, Any, object)
    return is_open or any(_takes(part, text) for part in get_args(annotation))
