// The day in motion. A named map moves the vehicles; a shared one shows street loads hour by hour.
function timeSlider(min, max, step, draw) {
  const slider = element("input", { type: "range", min, max, step, value: min, ariaLabel: "Time of day" });
  const label = element("output");
  const update = () => {
    const time = switched.firstChild.checked ? Number(slider.value) : null;
    label.textContent = draw(time);
    slider.ariaValueText = label.textContent;
    redraw();
  };
  const switched = element("label", {}, element("input", { type: "checkbox", onchange: update }), "By time");
  slider.oninput = () => ((switched.firstChild.checked = true), update());
  panel("bottomright", "wb-clock").append(switched, slider, label);
}
const timeOfDay = (seconds) => new Date(seconds * 1000).toISOString().slice(11, 16);

function positionOn(line, share) {
  const lengths = line.slice(1).map((point, index) => map.distance(point, line[index]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [index, length] of lengths.entries()) {
    if (left < length) return line[index].map((value, axis) => value + ((line[index + 1][axis] - value) * left) / length);
    left -= length;
  }
  return line.at(-1);
}

if (data.named) {
  const drives = data.routes.flatMap((route) => route.drives);
  const [vehicles, pane] = [L.layerGroup().addTo(map), canvasAt("vehicles", 440)];
  const first = drives.reduce((least, [start]) => Math.min(least, start), Infinity);
  const last = drives.reduce((most, [, end]) => Math.max(most, end), -Infinity);
  if (drives.length) timeSlider(Math.floor(first / 60) * 60, last, 60, (time) => {
    vehicles.clearLayers();
    view.faded = time !== null || selection.routes.length > 0;
    if (time === null) return "";
    const moving = drives.filter(([start, end]) => start <= time && time < end);
    for (const [start, end, aboard, line] of moving) {
      const style = { ...pane, radius: 4 + Math.min(aboard, 8) / 2, weight: 2, color: aboard ? "#fff" : COLOURS.grey };
      L.circleMarker(positionOn(unpack(line), (time - start) / (end - start)), { ...style, fillColor: aboard ? COLOURS.blue : "#fff", fillOpacity: 1 }).addTo(vehicles);
    }
    return `${timeOfDay(time)}: ${moving.length} driving, ${moving.filter(([, , aboard]) => !aboard).length} of them empty (white)`;
  });
} else if (data.hours.length) {
  timeSlider(0, data.hours.length - 1, 1, (position) => {
    const [hour, loads] = position === null ? [] : data.hours[position];
    Object.assign(view, { hourly: loads ?? null, mode: "planned" });
    return loads ? `This service, ${timeOfDay(hour * 3600)} to ${timeOfDay((hour + 1) * 3600)}` : "";
  });
}
