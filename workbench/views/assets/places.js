// Homes and sites, with those that need a second look standing out.
const KINDS = [
  ["Home", ([, , , flagged, rough]) => !flagged && !rough, { radius: 2.6, stroke: false, fillColor: COLOURS.blue, fillOpacity: 0.7 }],
  ["Placed by street or postcode", ([, , , flagged, rough]) => !flagged && rough, { radius: 4, color: COLOURS.purple, weight: 1.5, fillOpacity: 0 }],
  ["Far from the roads", ([, , , flagged]) => flagged, { radius: 7, color: COLOURS.ink, weight: 2, fillColor: COLOURS.orange, fillOpacity: 1 }],
];
for (const [label, applies, style] of KINDS) {
  const homes = data.homes.filter(applies);
  homes.forEach(([lat, lon, id]) => L.circleMarker([lat, lon], style).bindTooltip(() => element("span", {}, id)).addTo(map));
  const key = element("i");
  key.style.cssText = `width:9px;height:9px;border-radius:50%;background:${style.fillColor};border:${style.weight ?? 0}px solid ${style.color}`;
  if (homes.length) legend.append(element("span", {}, key, `${label} (${homes.length.toLocaleString("en")})`));
}
drawSites(data.sites);
