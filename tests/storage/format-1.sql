-- An exam as format 1 stores it. Every later release must open it.
PRAGMA application_id = 1128355405;
PRAGMA user_version = 1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE details  (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO details VALUES(1,'{"date":"2026-01-31","group":"broth","meal_time":"09:15","notes":"two\nlines","fit":{"line_window_min":{"high":90.0,"low":1.0},"model":"powexp","retention_minutes":[45.0]},"organ":"bladder","protocol":{"meal":"Water","meal_ml":300.0,"scan_minutes":[0.0,7.5]},"reader":"R1","simulated":true,"subject":"Zoë \"7\""}');
CREATE TABLE scans    (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO scans VALUES(1,'{"entered":null,"excluded":"Gas","minute":12.5,"settings":{"dividing_plane":{"normal":[0.0,0.0,1.0],"origin":[1.0,2.0,3.0],"u":[1.0,0.0,0.0],"v":[0.0,1.0,0.0]},"ffd":{"form":"published","lattice":4,"stiffness":0.01},"link_swaps":[{"link":3,"wire":2,"wireframe":1}],"method":"ffd","pose_error_mm":1.1,"tracing_error_mm":0.4},"template_outlines":[{"compartment":"whole","name":"7","points_mm":[[0.0,0.0,1.0],[9.0,0.0,1.0],[0.0,9.0,1.25]],"sweep":2}],"template_scan":4,"true_ml":321.5}');
INSERT INTO scans VALUES(4,'{"entered":{"compartments":{"distal_ml":50.0,"proximal_ml":70.0},"interval_ml":{"high":140.0,"low":100.0},"method":"antral-area","volume_ml":120.0,"warnings":["An estimate."]},"excluded":"","minute":null,"settings":{"dividing_plane":null,"ffd":{"form":"corrected","lattice":5,"stiffness":0.001},"link_swaps":[],"method":"surface","pose_error_mm":null,"tracing_error_mm":0.7},"template_outlines":[],"template_scan":null,"true_ml":null}');
CREATE TABLE sweeps   (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO sweeps VALUES(2,'{"pictures":1,"scan":1,"sweep":{"calibration":{"probe_from_image":[0.25,0.0,0.0,0.0,0.0,0.5,0.0,0.0,0.0,0.0,1.0,0.0,0.0,0.0,0.0,1.0],"rms_mm":0.8,"source":"probe.xml"},"format":{"channels":1,"height":2,"type":"uint8","width":3},"frames":[{"has_image":true,"recorded":[{"from":"Probe","to":"Tracker","to_from_from":[0.0,-1.0,0.0,0.1,1.0,0.0,0.0,2.0,0.0,0.0,1.0,0.3333333333333333,0.0,0.0,0.0,1.0],"valid":true}],"reference_from_probe":[0.0,-1.0,0.0,0.1,1.0,0.0,0.0,2.0,0.0,0.0,1.0,0.3333333333333333,0.0,0.0,0.0,1.0],"time_s":1.5},{"faults":["lost","too-fast"],"has_image":false,"recorded":[{"from":"Probe","to":"Tracker","to_from_from":[1.0,0.0,0.0,0.0,0.0,1.0,0.0,0.0,0.0,0.0,1.0,0.0,0.0,0.0,0.0,1.0],"valid":false}],"reference_from_probe":null,"time_s":null}],"name":"distal","reference":"Tracker","region":{"clip":{"high_px":[2.0,1.0],"low_px":[0.0,0.0]},"fan":{"far_px":9.0,"from_deg":-30.0,"near_px":1.0,"origin_px":[1.0,-1.0],"to_deg":40.0}},"simulated":true}}');
CREATE TABLE outlines (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO outlines VALUES(1,'{"accepted":false,"compartment":"distal","edited":true,"frame":{"frame":1,"sweep":2},"imported":{"compartment":"whole","name":"","points_mm":[],"sweep":1},"origin":"carried","points_px":[[0.0,0.0],[2.0,0.5],[1.0,1.0]],"scan":1}');
INSERT INTO outlines VALUES(3,'{"accepted":true,"compartment":"whole","edited":false,"frame":null,"imported":{"compartment":"whole","name":"7","points_mm":[[0.0,0.0,1.0],[9.0,0.0,1.0],[0.0,9.0,1.25]],"sweep":2},"origin":"imported","points_px":[],"scan":4}');
CREATE TABLE calipers (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO calipers VALUES(1,'{"frame":{"frame":0,"sweep":2},"from_px":[0.0,0.0],"to_px":[2.0,1.0]}');
CREATE TABLE frames   (pictures INTEGER, frame INTEGER, zstd BLOB NOT NULL, PRIMARY KEY (pictures, frame));
INSERT INTO frames VALUES(1,0,X'28b52ffd2406310000010203040500de694772');
INSERT INTO frames VALUES(1,1,X'28b52ffd2406310000010203040501c47dd4a7');
CREATE TABLE recordings (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
CREATE TABLE recorded (pictures INTEGER, frame INTEGER, body TEXT NOT NULL, PRIMARY KEY (pictures, frame));
CREATE TABLE results  (scan INTEGER, method TEXT, version TEXT, fingerprint TEXT NOT NULL,
                              settings TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (scan, method, version));
COMMIT;
