// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/errors.h"

#include <gnuradio/gcd/code.h>

namespace gr::gcd {

//! A caller's \p code, unless that is null.
inline const code::sptr& required(const code::sptr& code)
{
    if (!code) {
        refuse("the code is missing; make one from a spec such as golay:24,12");
    }
    return code;
}

//! The same for polar and "nr-" codes. Others are told of the \p alternative.
inline const code::sptr& polar_only(const code::sptr& code, const char* alternative)
{
    if (!required(code)->is_polar() && code->spec().substr(0, 3) != "nr-") {
        refuse("{} is not a polar or nr- code; use {}", quote(code->spec()), alternative);
    }
    return code;
}

} // namespace gr::gcd
