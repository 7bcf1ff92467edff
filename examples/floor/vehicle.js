// A virtual vehicle of vda-5050-lib, with a battery that is good for 70 m:
//   node vehicle.js BROKER SERIAL X Y [TIME_LAPSE]
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const [brokerUrl, serialNumber, x, y, timeLapse = 5] = process.argv.slice(2);
const vehicle = new AgvController(
  { manufacturer: "acme", serialNumber },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl } },
  { agvAdapterType: VirtualAgvAdapter },
  {
    initialPosition: { mapId: "hall", x: Number(x), y: Number(y), theta: 0, lastNodeId: "0" },
    vehicleSpeed: 1,
    batteryMaxReach: 70,
    fullBatteryChargeTime: 30 / 3600,
    tickRate: 25,
    timeLapse: Number(timeLapse),
  },
);
vehicle.start().then(() => console.log(`${serialNumber} is online`));
