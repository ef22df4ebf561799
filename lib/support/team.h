// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace gr::gcd {

//! Returns a number of \p threads that a user asked for, unless it is past the limits.
template <typename Count>
std::size_t checked_threads(Count threads)
{
    if (threads < 1 || threads > static_cast<Count>(limits::threads)) {
        refuse("threads is {} but must be from 1 to {}", threads, limits::threads);
    }
    return static_cast<std::size_t>(threads);
}

/*!
 * \brief Threads that share one job at a time, and give it up together.
 *
 * The calling thread is member 0. Only it runs the watch, which may throw to end the job.
 * The others stay alive between jobs, which keeps each on its own core.
 */
class team
{
public:
    using job = std::function<void(std::size_t member)>;

    team() = default;
    team(const team&) = delete;
    team& operator=(const team&) = delete;

    ~team()
    {
        {
            const std::lock_guard lock(d_mutex);
            d_disbanded = true;
        }
        d_wake.notify_all();
        for (std::thread& member : d_threads) {
            member.join();
        }
    }

    /*!
     * Runs \p work on up to \p size members, who must take their share from a common
     * queue: one that wakes after member 0 has finished does not join in. Rethrows what
     * any of them threw.
     */
    void run(std::size_t size, const job& work, std::function<void()> watch)
    {
        d_watch = std::move(watch);
        if (size <= 1) {
            return work(0);
        }
        std::unique_lock lock(d_mutex);
        while (d_threads.size() + 1 < size) {
            d_threads.emplace_back(&team::serve, this, d_threads.size() + 1, d_jobs);
        }
        d_work = &work;
        d_size = size;
        d_error = nullptr;
        d_abandoned = false;
        ++d_jobs;
        d_wake.notify_all();

        attempt(lock, [&] { work(0); });
        d_size = 0;
        while (!d_idle.wait_for(
            lock, std::chrono::milliseconds(20), [&] { return d_busy == 0; })) {
            attempt(lock, d_watch);
        }
        d_abandoned = false;
        if (d_error) {
            std::rethrow_exception(std::exchange(d_error, nullptr));
        }
    }

    //! For members to call often. Throws once the job is to end.
    void check(std::size_t member) const
    {
        if (d_abandoned) {
            throw abandoned();
        }
        if (member == 0) {
            d_watch();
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

    //! Runs \p action without the lock, and keeps the job's first exception.
    void attempt(std::unique_lock<std::mutex>& lock, const std::function<void()>& action)
    {
        std::exception_ptr error;
        lock.unlock();
        try {
            action();
        } catch (...) {
            error = std::current_exception();
        }
        lock.lock();
        if (error && !d_error) {
            d_error = error;
            d_abandoned = true;
        }
    }

    void serve(std::size_t member, std::size_t jobs_seen)
    {
        std::unique_lock lock(d_mutex);
        for (;;) {
            d_wake.wait(lock, [&] { return d_disbanded || d_jobs != jobs_seen; });
            if (d_disbanded) {
                return;
            }
            jobs_seen = d_jobs;
            if (member < d_size) {
                ++d_busy;
                attempt(lock, [work = d_work, member] { (*work)(member); });
                --d_busy;
                d_idle.notify_one();
            }
        }
    }

    std::function<void()> d_watch;
    std::atomic<bool> d_abandoned{ false };
    std::vector<std::thread> d_threads;

    std::mutex d_mutex; //!< guards all below
    std::condition_variable d_wake;
    std::condition_variable d_idle;
    const job* d_work = nullptr;
    std::size_t d_size = 0;
    std::size_t d_jobs = 0;
    std::size_t d_busy = 0;
    std::exception_ptr d_error;
    bool d_disbanded = false;
};

} // namespace gr::gcd
