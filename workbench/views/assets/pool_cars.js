// Zones with their cars, and arrows for relocations.
const count = (number, one) => `${number.toLocaleString("en")} ${one}${number === 1 ? "" : "s"}`;
const arrows = L.layerGroup();

// In pixels, so that opposite arrows stay apart and clear of the zones at any zoom.
function drawArrows() {
  arrows.clearLayers();
  for (const [from, to, cars, times] of data.moves) {
    const [a, b] = [from, to].map((zone) => map.project([data.zones[zone].lat, data.zones[zone].lon]));
    const length = a.distanceTo(b);
    if (length < 40) continue;
    const along = b.subtract(a).divideBy(length);
    const at = (ahead, aside) => map.unproject(a.add([along.x * ahead - along.y * aside, along.y * ahead + along.x * aside]));
    const tip = length - 19;
    const lines = [[at(15, 4), at(tip, 4)], [at(tip - 10, 0), at(tip, 4), at(tip - 10, 8)]];
    L.polyline(lines, { color: COLOURS.orange, weight: Math.min(1 + cars, 6), opacity: 0.8 })
      .bindTooltip(element("span", {}, `${data.zones[from].zone} to ${data.zones[to].zone}: ${count(cars, "car")} (${times})`), { sticky: true })
      .addTo(arrows);
  }
}
map.on("zoomend resize", drawArrows);
drawArrows();
layerList.append(layerSwitch("Relocations", arrows, true));

for (const zone of data.zones) {
  const mark = element("div", { className: "wb-stop" }, String(zone.cars));
  mark.style.background = zone.cars ? COLOURS.blue : COLOURS.grey;
  const label = element("div", { className: "wb-site" }, element("span", {}, zone.zone));
  label.style.cssText = "position: absolute; top: -6px; border: 0; background: none";
  const text = `${zone.zone}: ${zone.mix || count(zone.cars, "car")}; ${zone.accepted} of ${count(zone.bookings, "booking")} accepted`;
  const html = element("div", {}, data.zones.length <= 15 ? label : "", mark);
  L.marker([zone.lat, zone.lon], { icon: L.divIcon({ html, className: "", iconSize: [0, 0] }), keyboard: false })
    .bindTooltip(element("span", {}, text))
    .addTo(map);
}

for (const [label, style] of [
  ["Cars in the morning", `width: 12px; height: 12px; border-radius: 50%; background: ${COLOURS.blue}`],
  ["Relocations", `height: 3px; background: ${COLOURS.orange}`],
]) {
  const key = element("i");
  key.style.cssText = style;
  legend.append(element("span", {}, key, label));
}
