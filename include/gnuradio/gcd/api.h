// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

//! Marks what the shared libraries export; every other symbol is hidden.
#define GCD_API __attribute__((visibility("default")))
