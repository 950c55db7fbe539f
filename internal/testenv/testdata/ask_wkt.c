// Has PROJ write and read WKT, as projinfo does, which is slow to start for each of some thousands of systems.
// Its argument is the folder of proj.db. Each line is a question, and gets a line.
//
// A system's code alone gets its WKT as OGC's first, Esri's and the second, with tabs between. One that PROJ cannot write is empty.
// A code, a tab and WKT get the two systems as PROJ strings, with a tab between.
#define _GNU_SOURCE
#include <proj.h>
#include <stdio.h>
#include <string.h>

static void print(const char *text, char end) {
  for (; text && *text; text++) {
    putchar(*text == '\n' || *text == '\t' ? ' ' : *text);
  }
  putchar(end);
}

int main(int argc, const char **argv) {
  proj_context_set_search_paths(NULL, argc - 1, argv + 1);
  proj_log_level(NULL, PJ_LOG_NONE);
  const char *options[] = {"MULTILINE=NO", NULL};
  char *line = NULL;
  size_t size = 0;
  while (getline(&line, &size, stdin) > 0) {
    PJ *system = proj_create(NULL, strtok(line, "\t\n"));
    const char *text = strtok(NULL, "\n");
    if (!system) {
      return 1;
    }
    if (text) {
      PJ *read = proj_create(NULL, text);
      print(proj_as_proj_string(NULL, system, PJ_PROJ_5, NULL), '\t');
      print(read ? proj_as_proj_string(NULL, read, PJ_PROJ_5, NULL) : "unreadable", '\n');
      proj_destroy(read);
    } else {
      print(proj_as_wkt(NULL, system, PJ_WKT1_GDAL, options), '\t');
      print(proj_as_wkt(NULL, system, PJ_WKT1_ESRI, options), '\t');
      print(proj_as_wkt(NULL, system, PJ_WKT2_2019, options), '\n');
    }
    proj_destroy(system);
  }
  return 0;
}
