// Well under Jupyter's limit of 10 MB a message.
const PIECE_BYTES = 4e6;

function render({ model, el }) {
  el.innerHTML = '<button type="button" class="jupyter-button wb-button"></button><input type="file" hidden>';
  const [button, input] = el.children;
  let file = null;
  const rest = () => Object.assign(button, { textContent: model.get("label"), disabled: false });

  async function send(offset) {
    const tooLarge = file.size > model.get("limit_mb") * 1e6;
    Object.assign(button, { textContent: `Sending: ${Math.round((100 * offset) / (file.size || 1))}%`, disabled: true });
    try {
      const pieces = tooLarge ? [] : [await file.slice(offset, offset + PIECE_BYTES).arrayBuffer()];
      model.send({ name: file.name, size: file.size, offset }, undefined, pieces);
    } catch {
      Object.assign(button, { textContent: "That file could not be read. Choose it again", disabled: false });
    }
  }

  model.on("msg:custom", ({ next }) => {
    if (file && next !== null) return send(next);
    file = null;
    input.value = "";
    rest();
  });
  input.accept = model.get("accept");
  input.ariaLabel = model.get("label");
  input.onchange = () => (file = input.files[0]) && send(0);
  button.classList.toggle("mod-primary", model.get("primary"));
  button.onclick = () => input.click();
  rest();
}
export default { render };
