// Zooming a picture with buttons, keys or Ctrl and the wheel, and dragging it about.
const ZOOM_STEP = 1.4;
const MOST_ZOOM = 4;

function zoomable(figure) {
  const view = figure.querySelector(".scroll");
  const picture = figure.querySelector(".picture");
  const natural = parseFloat(picture.style.getPropertyValue("--width"));

  // The point at (x, y) of the view stays where it is.
  function resize(width, x = view.clientWidth / 2, y = view.clientHeight / 2) {
    const frame = view.getBoundingClientRect();
    const before = picture.getBoundingClientRect();
    const across = (frame.left + x - before.left) / before.width;
    const down = (frame.top + y - before.top) / before.height;
    const least = Math.min(view.clientWidth, natural) / 2;
    figure.classList.add("zoomed");
    picture.style.setProperty("--zoomed", `${Math.max(least, Math.min(width, natural * MOST_ZOOM))}px`);
    const after = picture.getBoundingClientRect();
    view.scrollBy(after.left + across * after.width - frame.left - x, after.top + down * after.height - frame.top - y);
  }

  const zoom = (factor, x, y) => resize(picture.offsetWidth * factor, x, y);
  const zoomIn = () => zoom(ZOOM_STEP);
  const zoomOut = () => zoom(1 / ZOOM_STEP);

  function fit() {
    figure.classList.remove("zoomed");
    if (picture.offsetWidth > view.clientWidth) resize(view.clientWidth);
  }

  figure.querySelector("figcaption").append(html("div", { class: "zoom screen" },
    html("button", { "aria-label": "Zoom out", title: "Zoom out", click: zoomOut }, "−"),
    html("button", { "aria-label": "Zoom in", title: "Zoom in", click: zoomIn }, "+"),
    html("button", { title: "Show the whole picture", click: fit }, "Fit")));

  view.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    ({ "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: fit })[event.key]?.();
  });
  view.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const frame = view.getBoundingClientRect();
    zoom(Math.exp(-event.deltaY / 300), event.clientX - frame.left, event.clientY - frame.top);
  }, { passive: false });
  view.addEventListener("mousedown", (event) => {
    // On a text the mouse still selects.
    const onPicture = picture.contains(event.target) && !event.target.closest("text");
    if (!figure.classList.contains("zoomed") || !onPicture || event.button !== 0) return;
    event.preventDefault();
    view.focus({ preventScroll: true });
    const drag = (moved) => view.scrollBy(-moved.movementX, -moved.movementY);
    addEventListener("mousemove", drag);
    addEventListener("mouseup", () => removeEventListener("mousemove", drag), { once: true });
  });
}

document.querySelectorAll("figure").forEach(zoomable);
