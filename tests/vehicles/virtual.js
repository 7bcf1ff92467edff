// One virtual vehicle of vda-5050-lib: node virtual.js BROKER SERIAL OPTIONS
// A line of JSON on standard input is merged into its state, as a fault would be.
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const [brokerUrl, serialNumber, options] = process.argv.slice(2);
const vehicle = new AgvController(
  { manufacturer: "acme", serialNumber },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl, reconnectPeriod: 200 } },
  { agvAdapterType: VirtualAgvAdapter },
  JSON.parse(options),
);
vehicle.start().then(() => console.log("started"));
require("readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => vehicle.updatePartialState(JSON.parse(line), true))
  .on("close", () => process.exit());
