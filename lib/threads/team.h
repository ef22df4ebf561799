// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <future>
#include <vector>

namespace gr::gcd {

/*!
 * \brief Threads that share one job and give up together.
 *
 * The calling thread is member 0. Only it runs the watch, which may throw to end the job.
 */
class team
{
public:
    //! Runs work(member) on each of \p size members. Rethrows what any of them threw.
    void run(std::size_t size,
             const std::function<void(std::size_t)>& work,
             std::function<void()> watch)
    {
        d_watch = std::move(watch);
        d_abandoned = false;
        std::vector<std::future<void>> others;
        try {
            for (std::size_t member = 1; member < size; ++member) {
                others.push_back(std::async(std::launch::async, work, member));
            }
            work(0);
            for (std::future<void>& other : others) {
                while (other.wait_for(std::chrono::milliseconds(20)) !=
                       std::future_status::ready) {
                    d_watch();
                }
                other.get();
            }
        } catch (...) {
            d_abandoned = true; // the futures' destructors then wait for the members
            throw;
        }
    }

    //! For members to call often. Throws once the job is to end.
    void check(std::size_t member) const
    {
        if (member == 0) {
            d_watch();
        } else if (d_abandoned) {
            throw abandoned();
        }
    }

    //! check() in the form that decoder::set_stop_check() takes.
    std::function<bool()> stop_check(std::size_t member) const
    {
        return [this, member] {
            check(member);
            return false;
        };
    }

private:
    struct abandoned {
    };

    std::function<void()> d_watch;
    std::atomic<bool> d_abandoned{ false };
};

} // namespace gr::gcd
