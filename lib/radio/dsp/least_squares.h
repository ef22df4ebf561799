// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>

namespace gr::gcd::radio {

//! Normal equations for the weights of N inputs whose sum comes nearest to a target.
template <std::size_t N>
class least_squares
{
public:
    using values = std::array<float, N>;

    least_squares() = default;
    //! From the sums of input times input, input times target, and target times target.
    least_squares(const std::array<values, N>& products,
                  const values& targets,
                  float power)
        : d_products(products), d_targets(targets), d_power(power)
    {
    }

    void add(const values& inputs, float target, float weight = 1)
    {
        for (std::size_t row = 0; row < N; ++row) {
            const float weighted = weight * inputs[row];
            for (std::size_t column = 0; column < N; ++column) {
                d_products[row][column] += weighted * inputs[column];
            }
            d_targets[row] += weighted * target;
        }
        d_power += weight * target * target;
    }

    void add(const least_squares& other, float weight)
    {
        for (std::size_t row = 0; row < N; ++row) {
            for (std::size_t column = 0; column < N; ++column) {
                d_products[row][column] += weight * other.d_products[row][column];
            }
            d_targets[row] += weight * other.d_targets[row];
        }
        d_power += weight * other.d_power;
    }

    //! Adds a Gaussian prior that one weight is \p value. solve() does not pivot, so each
    //! weight needs either a prior or inputs that determine it.
    void add_prior(std::size_t index, float value, float strength)
    {
        d_products[index][index] += strength;
        d_targets[index] += strength * value;
        d_power += strength * value * value;
    }

    values solve() const
    {
        auto rows = d_products;
        values result = d_targets;
        for (std::size_t pivot = 0; pivot < N; ++pivot) {
            for (std::size_t row = 0; row < N; ++row) {
                const float factor =
                    row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
                for (std::size_t column = 0; column < N; ++column) {
                    rows[row][column] -= factor * rows[pivot][column];
                }
                result[row] -= factor * result[pivot];
            }
        }
        for (std::size_t row = 0; row < N; ++row) {
            result[row] /= rows[row][row];
        }
        return result;
    }

    //! The sum of the squared errors that the \p solution leaves.
    float residual(const values& solution) const
    {
        float left = d_power;
        for (std::size_t row = 0; row < N; ++row) {
            left -= solution[row] * d_targets[row];
        }
        return left;
    }

private:
    std::array<values, N> d_products{};
    values d_targets{};
    float d_power = 0;
};

} // namespace gr::gcd::radio
