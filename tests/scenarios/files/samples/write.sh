#!/bin/sh
# Writes r/ and gdal/ again. It needs R and GDAL, which is what QGIS exports through.
set -e
cd "$(dirname "$0")/r"
Rscript - <<'R'
bare <- matrix(c(14, 2, 7, 5, 12, NA, 8, 6, 3), 3)
named <- bare; dimnames(named) <- list(c("ada", "bo", "cy"), c("weld", "lift", "mop"))
numbered <- bare; dimnames(numbered) <- list(c(12, 7, 9), c(5, 1, 8))
for (kind in c("bare", "named", "numbered")) {
  m <- get(kind); to <- function(how) paste0("matrix-", kind, "-", how)
  write.table(m, to("table.txt"))
  write.table(m, to("no-header.txt"), col.names = FALSE)
  write.csv2(m, to("csv2.csv"))
  write.csv(m, to("no-ids.csv"), row.names = FALSE)
  write.csv(as.data.frame(as.table(m)), to("pairs.csv"))
}
write.table(bare, "matrix-bare-unquoted.txt", quote = FALSE)
capture.output(print(bare), file = "matrix-bare-print.txt")
tasks <- data.frame(order = c("A7", "B9"), x = c(1.5, 9), y = c(0, 2), requires = c(1, NA))
write.table(tasks, "tasks-table.txt")
write.table(tasks, "tasks-unquoted.txt", quote = FALSE)
write.table(tasks, "tasks-commas.txt", sep = ",")
write.csv2(tasks, "tasks-csv2.csv")
R
cd ../gdal
rm -f ./*
printf 'order,lon,lat,requires\nA7,13.405,52.52,1\nB9,13.3777,52.5163,\n' > source.csv
ogr2ogr tasks.geojson source.csv -a_srs EPSG:4326 -oo AUTODETECT_TYPE=YES \
  -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -oo KEEP_GEOM_COLUMNS=NO
ogr2ogr -f GeoJSONSeq tasks.geojsonl tasks.geojson
ogr2ogr utm.geojson tasks.geojson -t_srs EPSG:32633
ogr2ogr xy.csv tasks.geojson -lco GEOMETRY=AS_XY
ogr2ogr wkt.csv tasks.geojson -lco GEOMETRY=AS_WKT
ogr2ogr tasks.ods source.csv -oo AUTODETECT_TYPE=YES
rm source.csv
