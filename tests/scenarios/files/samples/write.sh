#!/bin/sh
# Writes the samples again, but for mixed/. It needs R, Octave, LibreOffice, and GDAL, which is what
# QGIS exports through.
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
cd ../octave
octave --quiet <<'M'
save_header_format_string("# Created by Octave");
m = [14 5 8; 2 12 6; 7 NaN 3];
csvwrite("matrix.csv", m); dlmwrite("matrix.tsv", m, "\t"); save -ascii matrix.asc m
save matrix.txt m; save -v7 matrix.mat m
s = sparse(m); whole = int32(m); cube = cat(3, m, m);
save other-two.txt m s; save other-sparse.txt s; save other-whole.txt whole; save other-cube.txt cube
M
cd ../libreoffice
python3 - <<'PY'
import openpyxl

book = openpyxl.Workbook()
book.active.title = "gaps"
for name, error in ("gaps", "=NA()"), ("errors", "=1/0"):
    sheet = book[name] if name in book else book.create_sheet(name)
    for row in ["robot", "weld", "lift", "mop"], [7, 4, 4, "=1+2"], [], [], [12, 5, error, error]:
        sheet.append(row)
    sheet["A2"].number_format = sheet["A5"].number_format = "000"
book.save("costs.xlsx")
PY
for kind in xls ods; do soffice --headless --convert-to "$kind" costs.xlsx; done
rm costs.xlsx
