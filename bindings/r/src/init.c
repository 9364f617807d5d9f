/* Registers the routines of bindings/r-native, each of which savvy exports as savvy_NAME__ffi. */

#include <stdint.h>

#include <Rinternals.h>
#include <R_ext/Rdynload.h>

/* R must not jump over Rust's frames, so savvy returns a failure as a pointer with its lowest bit
 * set: to an error's message, or to a jump that it has held. */
static SEXP checked(SEXP reply) {
    if (((uintptr_t)reply & 1) == 0) {
        return reply;
    }
    SEXP failure = (SEXP)((uintptr_t)reply - 1);
    if (TYPEOF(failure) == CHARSXP) {
        Rf_errorcall(R_NilValue, "%s", CHAR(failure));
    }
    R_ContinueUnwind(failure);
}

#define ROUTINE(name, parameters, arguments) \
    SEXP savvy_##name##__ffi parameters;     \
    static SEXP call_##name parameters { return checked(savvy_##name##__ffi arguments); }

ROUTINE(run, (SEXP a, SEXP b, SEXP c, SEXP d), (a, b, c, d))
ROUTINE(restore, (SEXP a, SEXP b), (a, b))
ROUTINE(render, (SEXP a, SEXP b, SEXP c, SEXP d), (a, b, c, d))
ROUTINE(save, (SEXP a, SEXP b, SEXP c, SEXP d, SEXP e), (a, b, c, d, e))
ROUTINE(example, (SEXP a, SEXP b), (a, b))
ROUTINE(catalogue, (SEXP a), (a))
ROUTINE(provoke, (SEXP a), (a))

static const R_CallMethodDef routines[] = {
    {"run", (DL_FUNC)&call_run, 4},
    {"restore", (DL_FUNC)&call_restore, 2},
    {"render", (DL_FUNC)&call_render, 4},
    {"save", (DL_FUNC)&call_save, 5},
    {"example", (DL_FUNC)&call_example, 2},
    {"catalogue", (DL_FUNC)&call_catalogue, 1},
    {"provoke", (DL_FUNC)&call_provoke, 1},
    {NULL, NULL, 0},
};

void R_init_recapture(DllInfo *library) {
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
