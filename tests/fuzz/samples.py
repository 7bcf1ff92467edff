"""Small good missions, each as its files by name and the options that read them."""

from pathlib import Path

ROBOTS = "id,x,y,budget,skills\nada,0.5,0.5,2,weld\nbo,3.5,2.5,,\n"
TASKS = "id,x,y,requires,wave\na,1.5,0.5,weld,1\nb,2.5,2.5,,2\n"
CREW = """\
id,x,y,speed,shift_start,shift_end,capacity,range,charge_time
ada,0,0,1.5,0,200,3,40,5
bo,9,9,1,10,,,,
"""
JOBS = """\
id,x,y,release,ready,due,duration,load,priority,pickup_x,pickup_y,pickup_ready,pickup_due
a,5,5,0,10,90,2,1,1,2,2,1,50
b,8,1,20,,,3,2,0,,,,
"""
COURIERS = """\
name;latitude;longitude;speed (km/h);shift start;shift end;range (km)
ada;48,85;2,35;15;2026-03-02 08:00;2026-03-02 12:00;30
bo;48,86;2,34;20;2026-03-02 09:00;2026-03-02 17:30;
"""
ORDERS = """\
id,lat,lon,release,deadline,service time
a,48.851,2.36,2026-03-02T08:10:00,2026-03-02T09:00:00,5min
b,48.87,2.33,2026-03-02T09:30:00,,90s
"""
SHIFTS = "id,x,y,speed (m/s),shift_start,shift_end\nada,0,0,1,22:00,23:55\nbo,9,9,2,8:30 PM,\n"
CALLS = "id,x,y,ready,due,duration (min)\na,5,5,22:15,23:00,5\nb,8,1,23:30,23:45:30,1.5\n"
FEATURES = """{"type": "FeatureCollection", "features": [{"type": "Feature",
"properties": {"id": "a"}, "geometry": {"type": "Point", "coordinates": [2.36, 48.85]}}]}
"""
SOLOMON = """\
tiny

VEHICLE
NUMBER     CAPACITY
  2         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      4      5      0      0    200      0
    1      7.5    9     10     20     60      9
    2      1      1     15      0     90      3
"""
LI_AND_LIM = "3 20 1\n0 4 5 0 0 200 0 0 0\n1 7 9 -6 30 80 2 2 0\n2 1 1 6 10 40 3 0 1\n"
VRPLIB = """\
NAME : t-n3-k2
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 10
SERVICE_TIME : 2
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
3 5 2
DEMAND_SECTION
1 0
2 4
3 6
TIME_WINDOW_SECTION
1 0 100
2 5 50
3 0 70
DEPOT_SECTION
1
-1
EOF
"""
MOVING_AI = "type octile\nheight 3\nwidth 5\nmap\n.....\n.@T..\n.....\n"
ROS = """\
image: hall.pgm
mode: trinary
resolution: 1.0
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""
PICTURE = "P2\n5 3\n255\n254 254 254 254 254\n254 0 205 254 254\n254 254 254 254 254\n"
LANES = """\
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="x" for="node" attr.name="x" attr.type="double"/>
<key id="y" for="node" attr.name="y" attr.type="double"/>
<key id="l" for="edge" attr.name="length" attr.type="string"/>
<graph edgedefault="directed">
<node id="ada"><data key="x">0.5</data><data key="y">0.5</data></node>
<node id="bo"><data key="x">3.5</data><data key="y">2.5</data></node>
<edge source="ada" target="bo"><data key="l">4</data></edge>
<edge source="bo" target="ada"><data key="l">5</data></edge>
</graph></graphml>
"""
TOWN = (Path(__file__).parents[1] / "scenarios/files/maps/town.graphml").read_text()
GML = 'graph [\nnode [ id 0 label "ada" ]\nnode [ id 1 label "bo" ]\nedge [ source 0 target 1 ]\n]'
SCENARIO = """\
routes = true
robots = "robots.csv"
tasks = "tasks.csv"
goal = "wait"
speed = 1.5
window = "5"
trades = 2
kill = ["ada@1"]
[column]
priority = "wave"
"""

PLAIN = {"robots": ("robots.csv", ROBOTS), "tasks": ("tasks.csv", TASKS)}
DAY = {**PLAIN, "routes": True}
NIGHT = {"routes": True, "robots": ("s.csv", SHIFTS), "tasks": ("c.csv", CALLS)}

# A pair is a file's name and text. The last entry is the one that is damaged.
SAMPLES = {
    "matrix": {"costs": ("m.csv", ",a,b,c\nada,1,2.5,\nbo,4,-1,3e2\n")},
    "bare matrix": {"payoffs": ("m.txt", "1 2 3\n4 5 6\n")},
    "pairs": {"costs": ("m.csv", "robot,task,cost\nada,a,1\nada,b,2\nbo,a,3\n")},
    "robots": {"tasks": PLAIN["tasks"], "robots": PLAIN["robots"]},
    "tasks": {"group_by": "wave", **PLAIN},
    "crew": {"routes": True, "tasks": ("jobs.csv", JOBS), "robots": ("crew.csv", CREW)},
    "jobs": {"routes": True, "robots": ("crew.csv", CREW), "tasks": ("jobs.csv", JOBS)},
    "couriers": {"routes": True, "tasks": ("o.csv", ORDERS), "robots": ("c.csv", COURIERS)},
    "orders": {"routes": True, "robots": ("c.csv", COURIERS), "tasks": ("o.csv", ORDERS)},
    "shifts": {"tasks": None, **NIGHT},
    "calls": NIGHT,
    "geojson": {"robots": ("c.csv", COURIERS), "tasks": ("t.geojson", FEATURES)},
    "chargers": {**DAY, "robots": ("crew.csv", CREW), "chargers": ("c.csv", "id,x,y\nc,1,1\n")},
    "solomon": {"instance": ("i.txt", SOLOMON)},
    "li and lim": {"instance": ("i.txt", LI_AND_LIM)},
    "vrplib": {"instance": ("i.vrp", VRPLIB)},
    "moving ai": {**DAY, "map": ("hall.map", MOVING_AI)},
    "ros": {**DAY, "image": ("hall.pgm", PICTURE), "map": ("hall.yaml", ROS)},
    "picture": {**DAY, "map": ("hall.yaml", ROS), "image": ("hall.pgm", PICTURE)},
    "lanes": {**DAY, "map": ("lanes.graphml", LANES)},
    "roads": {
        "routes": True,
        "robots": ("c.csv", "id,lat,lon\nada,52.0,4.0\n"),
        "tasks": ("o.csv", "id,lat,lon\na,52.001,4.001\n"),
        "map": ("town.graphml", TOWN),
    },
    "edge list": {**PLAIN, "topology": ("g.txt", "# links\nada bo {'weight': 1}\n")},
    "gml": {**PLAIN, "topology": ("g.gml", GML)},
    "graphml": {**PLAIN, "topology": ("g.graphml", LANES)},
    "toml": {**PLAIN, "toml": ("s.toml", SCENARIO)},
    "--window": {**NIGHT, "window": "10 min"},
    "--day-start": {**NIGHT, "day_start": "12:00"},
    "--delay": {**PLAIN, "delay": "20 : 10"},
    "--cut": {**DAY, "cut": ["ada,bo@0 : 2"]},
}
