/// How the definitions in the `.ipp` files are compiled.
///
/// By default each header includes its definitions, and they are inline. With `HEADRACE_COMPILED`
/// defined it leaves them out, and `compiled.cpp` holds the one copy. Nothing else may depend on
/// that macro: types are the same either way, so that one program can mix the two.
///
/// A virtual function is marked in its class as well. Otherwise g++ compiles the whole class into
/// every file, used or not.
#pragma once

#ifdef HEADRACE_COMPILED
#define HEADRACE_INLINE
#else
#define HEADRACE_INLINE inline
#endif
