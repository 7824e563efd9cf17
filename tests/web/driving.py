"""What a user does on a page of the workbench."""

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


def go(page, step):
    page.click(f"nav [data-step={step}][href]")
    page.wait_for_selector(f".step.{step} :is(#command, .drop)")


def cell(page, action, field):
    name = page.locator("[data-field=action] > span", has_text=action)
    return page.locator(".grid-line").filter(has=name).locator(f"[data-field={field}]")


def choose(page, target):
    """The grid's own text box lies over the cell that is chosen already."""
    target.click(force=True)
    page.keyboard.press("Escape")


def type_in(page, target, text):
    choose(page, target)
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")


def drop(page, name, data):
    page.evaluate(
        """([name, bytes]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
            const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
            document.body.dispatchEvent(event);
        }""",
        [name, list(data)],
    )


def saved(page):
    expect(page.locator("#saved")).to_have_text("✓ Saved")


def planned_figure(page):
    """The figure that the plan leaves, once the page has the answer to its last edit."""
    expect(page.locator("#saved")).not_to_have_text("Saving…")
    return float(page.locator(".score[data-after]:not([aria-busy])").get_attribute("data-after"))


def download(page, label, folder):
    with page.expect_download() as arriving:
        page.get_by_role("button", name=label).click()
    path = folder / arriving.value.suggested_filename
    arriving.value.save_as(path)
    return path
