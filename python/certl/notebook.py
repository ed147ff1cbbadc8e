"""Shows a page of certl's in a notebook's cell."""

import html


def frame(page: str | None, height: int) -> str | None:
    """The page in a sandbox of its own, so that its styles and the notebook's never meet."""
    if page is None:
        return None
    style = f"width: 100%; height: {height}px; border: 0; resize: vertical"
    return (
        f'<iframe title="certl" sandbox="allow-scripts" style="{style}" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )
