function render({ model, el }) {
  el.innerHTML = '<label class="wb-slider"><b></b><span></span><input type="range" min="0"><small></small></label>';
  const [name, readout, input, hint] = el.firstChild.children;
  const describe = () => input.setAttribute("aria-valuetext", (readout.textContent = model.get("texts")[input.value]));
  const show = () => {
    input.max = model.get("texts").length - 1;
    input.value = model.get("index");
    describe();
  };
  input.ariaLabel = name.textContent = model.get("label");
  hint.textContent = model.get("hint");
  input.oninput = describe;
  input.onchange = () => {
    model.set("index", Number(input.value));
    model.save_changes();
  };
  model.on("change:index", show);
  model.on("change:texts", show);
  show();
}
export default { render };
