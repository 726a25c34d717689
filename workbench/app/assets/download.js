function render({ model, el }) {
  // A notebook may show one button twice; only the one that was clicked saves the file.
  const view = String(Math.random());
  const button = Object.assign(document.createElement("button"), { type: "button", className: "jupyter-button wb-button" });
  const show = () => {
    button.textContent = model.get("busy") ? "Preparing…" : model.get("label");
    button.disabled = model.get("disabled");
  };
  button.classList.toggle("mod-primary", model.get("primary"));
  button.onclick = () => model.get("busy") || model.send({ view });
  model.on("change:busy", show);
  model.on("change:disabled", show);
  model.on("msg:custom", (message, buffers) => {
    if (message.view !== view) return;
    const href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: message.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
  show();
  el.append(button);
}
export default { render };
