"""What a caller can do about a failure, in terms of the arguments that its call accepts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Remedies:
    smaller: str  # how to get smaller systems, such as "fewer `neighbors`"
    smoothing: str = ""  # how to smooth, if the call can
    coincidence: str = ""  # a sentence on nodes that coincide up to rounding, if there are any
    offers_normals: bool = False  # whether the call could be given `normals`, and was not

    def for_size(self) -> str:
        return _either(self.smaller)

    def for_conditioning(self, *others: str) -> str:
        return self.coincidence or _either(
            self.smoothing, self.smaller, "a larger `epsilon`", *others
        )


def _either(*options: str) -> str:
    *first, last = filter(None, options)
    return f"Try {', '.join(first)} or {last}." if first else f"Try {last}."
