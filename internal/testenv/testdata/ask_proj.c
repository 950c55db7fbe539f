// Puts questions to PROJ, with the network off. Its arguments are the folders of proj.db and of any grids.
// cs2cs would not do: it does not say which operation it took, and is slow to start for each of some thousands of pairs.
//
// A question is one line: two systems, a longitude and latitude (or nan nan), a count, and four numbers for each point.
// Its answer is one line, empty if there is no route: the operation's name, then a tab and three numbers for each point.
#include <math.h>
#include <proj.h>
#include <stdio.h>

// choose returns PROJ's first operation for a place, of those whose grids are at hand, or NULL.
static PJ *choose(PJ *from, PJ *to, double lon, double lat) {
  PJ_OPERATION_FACTORY_CONTEXT *factory = proj_create_operation_factory_context(NULL, NULL);
  proj_operation_factory_context_set_spatial_criterion(NULL, factory, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
  proj_operation_factory_context_set_grid_availability_use(NULL, factory, PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID);
  proj_operation_factory_context_set_allow_ballpark_transformations(NULL, factory, 0);
  if (!isnan(lon)) {
    proj_operation_factory_context_set_area_of_interest(NULL, factory, lon - 1e-4, lat - 1e-4, lon + 1e-4, lat + 1e-4);
  }
  PJ_OBJ_LIST *list = proj_create_operations(NULL, from, to, factory);
  PJ *first = NULL;
  for (int i = 0; i < proj_list_get_count(list) && !first; i++) {
    first = proj_list_get(NULL, list, i);
    if (!proj_coordoperation_is_instantiable(NULL, first)) {
      first = proj_destroy(first);
    }
  }
  proj_list_destroy(list);
  proj_operation_factory_context_destroy(factory);
  return first;
}

// convert reads a question's points, and prints their results if there is an operation.
static int convert(PJ *operation, int count) {
  // Longitude or easting then comes first, in the system's own unit.
  PJ *ordered = operation ? proj_normalize_for_visualization(NULL, operation) : NULL;
  for (int i = 0; i < count; i++) {
    PJ_COORD point;
    if (scanf("%lf %lf %lf %lf", &point.v[0], &point.v[1], &point.v[2], &point.v[3]) != 4) {
      return 0;
    }
    if (ordered) {
      point = proj_trans(ordered, PJ_FWD, point);
      printf("\t%.17g %.17g %.17g", point.v[0], point.v[1], point.v[2]);
    }
  }
  proj_destroy(ordered);
  return 1;
}

int main(int argc, const char **argv) {
  proj_context_set_search_paths(NULL, argc - 1, argv + 1);
  proj_context_set_enable_network(NULL, 0);
  char from_name[64], to_name[64];
  double lon, lat;
  int count;
  while (scanf("%63s %63s %lf %lf %d", from_name, to_name, &lon, &lat, &count) == 5) {
    PJ *from = proj_create(NULL, from_name), *to = proj_create(NULL, to_name);
    if (!from || !to) {
      return 1;
    }
    PJ *operation = choose(from, to, lon, lat);
    printf("%s", operation ? proj_get_name(operation) : "");
    if (!convert(operation, count)) {
      return 1;
    }
    printf("\n");
    proj_destroy(operation);
    proj_destroy(from);
    proj_destroy(to);
  }
  return 0;
}
