// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/kernel_set.h"

#include <volk/volk_alloc.hh>

#include <string>

namespace gr::gcd {

//! The named set, or the default for "". Throws if this CPU does not run it.
const kernel_set& kernels_named(const std::string& name);

//! The bit kernels of the default set.
const bit_kernels& default_bit_kernels();

} // namespace gr::gcd
