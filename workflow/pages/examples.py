"""The worked examples: each script as it ran, and its picture."""

from workflow.core.markdown import image
from workflow.core.paths import ROOT

_EXAMPLES = {
    "mixed_boundary": (
        "A mixed boundary problem",
        "Coefficients may be arrays over the targets, so variable diffusion takes one call, and "
        "so\ndoes a Robin condition.",
    ),
    "sphere_diffusion": (
        "Diffusion on a sphere",
        "With `normals`, the Laplacian is the surface's own. Any smooth surface works in the "
        "same\nway. Check the eigenvalues before stepping in time: on these nearly regular nodes, "
        "flat stencils of\n14 or 31 give a few growing modes, which a larger ε removes.",
    ),
    "noisy_gradient": (
        "A gradient field from noisy heights",
        "An interpolant of noisy data has useless derivatives, so let cross-validation choose the\n"
        "smoothing.",
    ),
}


def page() -> str:
    parts = [
        "# Worked examples",
        "Each is a script in `workflow/examples/`, and needs only the library.\n"
        "[The library's manual](library.md) explains the calls.",
    ]
    for name, (title, text) in _EXAMPLES.items():
        source = (ROOT / "workflow" / "examples" / f"{name}.py").read_text(encoding="utf-8")
        parts += [f"## {title}", text, f"```python\n{source}```", image(f"example_{name}", title)]
    return "\n\n".join(parts) + "\n"
