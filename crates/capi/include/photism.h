/* Photism: photochemistry, heating and cooling of the interstellar medium, after Kim, Gong, Kim & Ostriker (2023).
 *
 * A function that returns int returns PHOTISM_OK or an error code, and then photism_error_message() says why.
 * Many threads may use one model at once, each on cells of its own. No call starts a thread.
 *
 * Generated from crates/capi/src by `./x header`. */

#ifndef PHOTISM_H
#define PHOTISM_H

#include <stddef.h>
#include <stdint.h>

/**
 * The `type` of an array of double.
 */
#define PHOTISM_DOUBLE 1

/**
 * The `type` of an array of float.
 */
#define PHOTISM_FLOAT 2

/**
 * The call did all that it was asked.
 */
#define PHOTISM_OK 0

/**
 * An argument is null or wrong. Nothing has changed.
 */
#define PHOTISM_BAD_ARGUMENT 1

/**
 * A cell holds a NaN or a value out of range. Such cells stay as they were, and the others are done.
 */
#define PHOTISM_BAD_CELL 2

/**
 * The solver failed in a valid cell. Such cells stay as they were, and the others are done.
 */
#define PHOTISM_NOT_SOLVED 3

/**
 * A fault of Photism's own, which may have left some cells done and others not.
 */
#define PHOTISM_INTERNAL_ERROR 4

/**
 * The physics and its parameters.
 */
typedef struct photism_model photism_model;

/**
 * A value for each cell, in the host's memory. Make it with photism_doubles() or photism_floats().
 */
typedef struct photism_array {
  /**
   * The first cell's value, or NULL for an array that is absent.
   */
  void *data;
  /**
   * The elements from one cell's value to the next: 1 if they are contiguous, 0 if one value serves all.
   */
  ptrdiff_t stride;
  /**
   * PHOTISM_DOUBLE or PHOTISM_FLOAT.
   */
  int type;
} photism_array;

/**
 * Where a host's cells are, and in what units. Clear it with photism_cells_init(), then fill it in.
 *
 * Later versions only add members at the end, for which zero means "absent", so a compiled host goes on working.
 */
typedef struct photism_cells {
  /**
   * sizeof(photism_cells), as the host was compiled.
   */
  size_t size;
  /**
   * The number of the arrays' first cell: 0 in C, and 1 in Fortran.
   */
  int64_t index_base;
  /**
   * Required: the host's unit of density, in g/cm^3.
   */
  double density_unit;
  /**
   * Required: its unit of length, in cm.
   */
  double length_unit;
  /**
   * Required: its unit of time, in s. The units of energy and pressure follow from these three.
   */
  double time_unit;
  /**
   * Not 0 if `energy` is per volume; else it is per mass.
   */
  int energy_per_volume;
  /**
   * Not 0 if each x_* is held times the density, as a conserved scalar.
   */
  int abundances_times_density;
  /**
   * Not 0 to shield each cell by its own gas, over 5 pc (n_H / 100)^-0.7, in place of N_H, N_H2 and N_C.
   */
  int local_shielding;
  /**
   * Required: the mass density, helium included.
   */
  struct photism_array density;
  /**
   * Required, and written: the internal energy. If it is float, so is the arithmetic.
   */
  struct photism_array energy;
  /**
   * Required, and written: H2 per H nucleus, at most 0.5.
   */
  struct photism_array x_H2;
  /**
   * Required, and written: H+ per H nucleus.
   */
  struct photism_array x_HII;
  /**
   * Required, and written: electrons per H nucleus.
   */
  struct photism_array x_e;
  /**
   * Written: H atoms per H nucleus. Hold it if you need the opacity of highly ionized gas.
   */
  struct photism_array x_HI;
  /**
   * Written: C atoms per H nucleus, for N_C. Only local_shielding reads it.
   */
  struct photism_array x_CI;
  /**
   * Metals in the gas, over solar; 1 if absent.
   */
  struct photism_array z_gas;
  /**
   * Dust, over solar; 1 if absent.
   */
  struct photism_array z_dust;
  /**
   * The photoelectric band, in Draine fields; 1 if absent.
   */
  struct photism_array chi_PE;
  /**
   * The Lyman-Werner band, in Draine fields; 1 if absent.
   */
  struct photism_array chi_LW;
  /**
   * The same after self-shielding by H2; chi_LW if absent.
   */
  struct photism_array chi_H2;
  /**
   * The same after the shielding of C; chi_LW if absent.
   */
  struct photism_array chi_C;
  /**
   * Optical light on dust; chi_PE if absent.
   */
  struct photism_array chi_opt;
  /**
   * The primary cosmic-ray ionization rate, 1/s; 2e-16 if absent.
   */
  struct photism_array xi_cr;
  /**
   * The photoionization rate of H, 1/s; 0 if absent.
   */
  struct photism_array zeta_HI;
  /**
   * The velocity gradient, km/s/pc; 1 if absent.
   */
  struct photism_array dvdr;
  /**
   * H nuclei per cm^2 that dim every chi_* and xi_cr before they reach the cell; 0 if absent.
   */
  struct photism_array N_H;
  /**
   * H2 molecules per cm^2 that dim chi_H2 and chi_C; 0 if absent.
   */
  struct photism_array N_H2;
  /**
   * C atoms per cm^2 that dim chi_C; 0 if absent.
   */
  struct photism_array N_C;
  /**
   * Written by a step: each cell's number of substeps, or 0 if it failed.
   */
  struct photism_array substeps;
} photism_cells;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Doubles that lie `stride` elements apart. In an array of structs, that is sizeof(struct) / sizeof(double).
 */
struct photism_array photism_doubles(double *first, ptrdiff_t stride);

/**
 * The same for floats.
 */
struct photism_array photism_floats(float *first, ptrdiff_t stride);

/**
 * photism_doubles() for an array that is only read.
 */
struct photism_array photism_const_doubles(const double *first, ptrdiff_t stride);

/**
 * photism_floats() for an array that is only read.
 */
struct photism_array photism_const_floats(const float *first, ptrdiff_t stride);

/**
 * Why this thread's last failed call failed. The text lasts until the thread's next failure.
 */
const char *photism_error_message(void);

/**
 * The number of the first cell in which this thread's last failed call failed, or -1 if no cell was at fault.
 */
int64_t photism_error_cell(void);

/**
 * The library's version, such as "0.1.0".
 */
const char *photism_version(void);

/**
 * Advances `count` cells from cell `first` by `dt`, in the host's unit, at constant density.
 *
 * A cell's result does not depend on the others. Calls with a few hundred cells or more keep the vectors full.
 */
int photism_step(const struct photism_model *model,
                 const struct photism_cells *cells,
                 int64_t first,
                 int64_t count,
                 double dt);

/**
 * Sets `*least` to the least cooling time of the valid cells, in the host's unit. A cell's is e / |de/dt|, heating
 * included, and so is very long in equilibrium. Without cells it is infinite.
 */
int photism_cooling_time(const struct photism_model *model,
                         const struct photism_cells *cells,
                         int64_t first,
                         int64_t count,
                         double *least);

/**
 * For initial conditions: from the density, x_H2, x_HII and `temperature`, in kelvin, sets energy, x_e and x_HI, and
 * clears x_CI.
 */
int photism_set_temperature(const struct photism_model *model,
                            const struct photism_cells *cells,
                            int64_t first,
                            int64_t count,
                            struct photism_array temperature);

/**
 * Writes a quantity into `out`, whose cells are numbered as the others; a cell that fails gets NaN.
 *
 * `name` is "pressure" or "cooling_time", in the host's units, or a column of `photism rates` in that column's unit,
 * such as "T", "n_H", "x_CO", "T_dust", "chi_H2" or "cool_CII".
 */
int photism_get(const struct photism_model *model,
                const struct photism_cells *cells,
                int64_t first,
                int64_t count,
                const char *name,
                struct photism_array out);

/**
 * Clears `cells` and notes its size: photism_cells_init(&cells, sizeof cells).
 */
int photism_cells_init(struct photism_cells *cells, size_t size);

/**
 * A model with the default parameters, to be freed with photism_model_free().
 */
struct photism_model *photism_model_new(void);

/**
 * Frees a model. NULL is ignored.
 */
void photism_model_free(struct photism_model *model);

/**
 * Sets a parameter from text, as in ("h2_formation", "constant") or ("mu_H", "1.36"). No other thread may be using
 * the model meanwhile.
 */
int photism_model_set(struct photism_model *model, const char *name, const char *value);

/**
 * photism_model_set() for a number.
 */
int photism_model_set_number(struct photism_model *model, const char *name, double value);

/**
 * The fraction of the Lyman-Werner field that can still dissociate H2 behind N_H2 molecules per cm^2, without the
 * dimming by dust. These three functions give NaN for a negative column.
 */
double photism_shielding_h2(double N_H2);

/**
 * The fraction that can still ionize carbon behind N_C atoms and N_H2 molecules per cm^2, without the dimming by dust.
 */
double photism_shielding_carbon(double N_C, double N_H2);

/**
 * The fraction of cosmic-ray ionization that is left behind N_H hydrogen nuclei per cm^2.
 */
double photism_shielding_cosmic_rays(double N_H);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PHOTISM_H */
