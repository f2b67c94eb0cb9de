// A link into a folded section opens it.
function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (target instanceof HTMLDetailsElement) target.open = true;
}
unfoldTarget();
window.addEventListener("hashchange", unfoldTarget);

// Photos load as they come into view, and paper has no scrolling to bring them there.
const photos = [...document.querySelectorAll(".picture img")];
function loadPhotos() {
  for (const photo of photos) photo.loading = "eager";
  return Promise.allSettled(photos.map((photo) => photo.decode()));
}
window.addEventListener("beforeprint", loadPhotos);
document.querySelector("[data-print-with-photos]")?.addEventListener("click", () => loadPhotos().then(() => window.print()));
