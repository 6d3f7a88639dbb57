"""One record of a feature's options gives its flags, its form, its command and its saved choices."""

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from solver.errors import InputError

T = TypeVar("T")

SWITCH = ("no", "yes")


class Entry(NamedTuple):
    """An option as a field of a form."""

    name: str
    label: str
    text: str
    hint: str
    switch: bool


def option(
    default: T,
    help: str = "",
    metavar: str | None = None,
    *,
    parse: Callable[[Any], T] | None = None,
    saved: bool = True,
    flag: str = "",
    hint: str = "",
) -> T:
    """A field of `Options`. With `help` it is `flag`, or --NAME, which takes a value if it has a `metavar`.

    `parse` reads what was typed or saved, and raises `InputError` if it is wrong. `hint` is for a form,
    in place of `help`.
    """
    metadata = {"help": help, "metavar": metavar, "saved": saved, "flag": flag, "hint": hint or help}
    return field(default=default, metadata=metadata | {"parse": parse or type(default)})


@dataclass(frozen=True)
class Options:
    """The base of a frozen dataclass whose fields are made by `option`."""

    GROUP: ClassVar[tuple[str, ...]]
    """The heading of its flags in the help, and perhaps a line below that."""

    @classmethod
    def add_flags(cls, parser: ArgumentParser) -> Callable[..., Action]:
        """Returns `add_argument` of their group, for flags that are no part of the record."""
        add = parser.add_argument_group(*cls.GROUP).add_argument
        for each in fields(cls):
            if (help := each.metadata["help"]) and (metavar := each.metadata["metavar"]):
                add(_flag(each), dest=each.name, default=each.default, metavar=metavar, help=help)
            elif help:
                add(_flag(each), dest=each.name, action="store_true", help=help)
        return add

    @classmethod
    def from_arguments(cls, arguments: Namespace) -> Self:
        return cls.from_choices(
            {f.name: getattr(arguments, f.name) for f in fields(cls) if f.metadata["help"]}
        )

    @classmethod
    def from_choices(cls, choices: Mapping[str, Any]) -> Self:
        """An option that is missing has its default, and an unknown one is passed over."""
        given = ((each, choices[each.name]) for each in fields(cls) if choices.get(each.name) is not None)
        return cls(**{each.name: each.metadata["parse"](value) for each, value in given})

    def choices(self) -> dict[str, object]:
        """What the explorer saves, as JSON values."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.metadata["saved"]}

    def entry(self, name: str) -> Entry:
        each, value = self.__dataclass_fields__[name], getattr(self, name)
        switch = isinstance(value, bool)
        text = SWITCH[value] if switch else "" if value is None else _written(value)
        hint = each.metadata["hint"] % {"default": each.default}
        return Entry(name, _flag(each).lstrip("-"), text, hint, switch)

    def read(self, name: str, text: str) -> Any:
        """The value of an option that was typed. An empty text stands for its default."""
        each, text = self.__dataclass_fields__[name], text.strip()
        if not isinstance(each.default, bool):
            return each.metadata["parse"](text) if text else each.default
        if text not in SWITCH:
            raise InputError(f"{name} must be yes or no")
        return bool(SWITCH.index(text))

    def arguments(self) -> list[str]:
        """The flags that give this record. Defaults are left out."""
        words = []
        for each in fields(self):
            if each.metadata["help"] and (value := getattr(self, each.name)) != each.default:
                words += [_flag(each), _written(value)] if each.metadata["metavar"] else [_flag(each)]
        return words


def _flag(each: Field[Any]) -> str:
    return each.metadata["flag"] or f"--{each.name.replace('_', '-')}"


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_written, value))
    return str(value).removesuffix(".0")
