#include <mpi.h>

#include <algorithm>
#include <csignal>
#include <exception>
#include <numeric>
#include <thread>

#include "join.hpp"

namespace menagerie::cli {
namespace {

/// Each rank is an island. MPI's own handler ends the job if a call fails.
class MpiIslands final : public evolve::Islands {
public:
    MpiIslands() {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_size(MPI_COMM_WORLD, &count_);
        MPI_Comm_rank(MPI_COMM_WORLD, &own_);
        MPI_Comm sameMachine = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &sameMachine);
        MPI_Comm_size(sameMachine, &neighbours_);
        MPI_Comm_free(&sameMachine);
        // mpirun passes Ctrl-C on as SIGTERM, as does a batch system whose time is up.
        std::signal(SIGTERM, [](int /*signal*/) { std::raise(SIGINT); });
    }
    MpiIslands(const MpiIslands&) = delete;
    MpiIslands& operator=(const MpiIslands&) = delete;
    /// After an exception the others are not waited for. Leaving without a word makes mpirun end them.
    ~MpiIslands() override {
        if (std::uncaught_exceptions() == 0) MPI_Finalize();
    }

    [[nodiscard]] std::size_t count() const override { return static_cast<std::size_t>(count_); }
    [[nodiscard]] std::size_t own() const override { return static_cast<std::size_t>(own_); }
    [[nodiscard]] std::size_t shareOfCores(std::size_t cores) const override {
        return std::min<std::size_t>(cores, std::thread::hardware_concurrency() / static_cast<unsigned>(neighbours_));
    }

    [[nodiscard]] std::vector<std::string> exchange(std::string message) override {
        const auto size = static_cast<int>(message.size());
        std::vector<int> sizes(count());
        MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
        std::vector<int> starts(count());
        std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
        std::string joined(static_cast<std::size_t>(starts.back() + sizes.back()), '\0');
        MPI_Allgatherv(message.data(), size, MPI_CHAR, joined.data(), sizes.data(), starts.data(), MPI_CHAR,
                       MPI_COMM_WORLD);

        std::vector<std::string> messages;
        for (std::size_t island = 0; island < count(); ++island)
            messages.push_back(joined.substr(starts[island], sizes[island]));
        return messages;
    }

private:
    int count_ = 1;
    int own_ = 0;
    int neighbours_ = 1;  ///< The ranks on this machine, this one too.
};

}  // namespace

std::unique_ptr<evolve::Islands> joinIslands() { return std::make_unique<MpiIslands>(); }

}  // namespace menagerie::cli
