// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! GF(2^m), by tables of the powers of a primitive element alpha.
class galois_field
{
public:
    using element = std::uint16_t;
    static constexpr std::size_t highest_degree = 16;

    //! The usual primitive polynomial of a degree from 2 on, with its top term.
    static std::uint32_t usual_polynomial(std::size_t degree);
    //! alpha is a root of \p polynomial. Refuses one that is not primitive.
    explicit galois_field(std::uint32_t polynomial);

    std::uint32_t polynomial() const { return d_polynomial; }
    std::size_t degree() const { return 31 - __builtin_clz(d_polynomial); }
    //! The number of elements but zero.
    std::size_t order() const { return d_order; }
    //! alpha to an \p exponent below twice the order.
    element power(std::size_t exponent) const { return d_power[exponent]; }
    std::size_t logarithm(element value) const { return d_logarithm[value]; }

    element times(element a, element b) const
    {
        return a == 0 || b == 0 ? 0 : power(logarithm(a) + logarithm(b));
    }
    element inverse(element value) const { return power(d_order - logarithm(value)); }
    //! The sum of two exponents, each at most the order, brought below it.
    std::size_t wrapped(std::size_t sum) const
    {
        return sum >= d_order ? sum - d_order : sum;
    }

    //! An exponent below the order's square, brought below twice the order.
    std::size_t reduced(std::size_t exponent) const
    {
        return (exponent & d_order) + (exponent >> degree());
    }

    //! Marks \p exponent and its conjugates among the \p roots. Returns how many are new.
    std::size_t add_conjugates(std::vector<bool>& roots, std::size_t exponent) const;
    //! The binary digits, highest first, of the product of x + alpha^i over the \p roots.
    std::vector<std::uint8_t> polynomial_with(const std::vector<bool>& roots) const;

private:
    std::uint32_t d_polynomial;
    std::size_t d_order = 0;
    std::vector<element> d_power;
    std::vector<element> d_logarithm;
};

} // namespace gr::gcd
