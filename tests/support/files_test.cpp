#include "support/files.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>

#include "support/standard_host.hpp"
#include "support/watchdog.hpp"

namespace menagerie {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

class Files : public ::testing::Test {
protected:
    void SetUp() override { ASSERT_NE(::mkdtemp(folder_.data()), nullptr); }
    void TearDown() override { fs::remove_all(folder_); }

    [[nodiscard]] std::string path(const char* name) const { return folder_ + "/" + name; }
    [[nodiscard]] std::string contents(const char* name) const { return std::get<std::string>(readFile(path(name))); }
    [[nodiscard]] auto fileCount() const { return std::distance(fs::directory_iterator(folder_), {}); }

private:
    std::string folder_ = ::testing::TempDir() + "menagerie é XXXXXX";
};

TEST_F(Files, ReplacingKeepsPermissionsAndLeavesNothingBehind) {
    ASSERT_FALSE(writeFile(path("f"), "the old text"));
    fs::permissions(path("f"), fs::perms::owner_all);
    ASSERT_FALSE(writeFile(path("f"), "new"));
    EXPECT_EQ(contents("f"), "new");
    EXPECT_EQ(fs::status(path("f")).permissions(), fs::perms::owner_all);
    EXPECT_EQ(fileCount(), 1);
}

TEST_F(Files, FailedWriteLeavesTheOldFile) {
    ASSERT_FALSE(writeFile(path("f"), "old"));
    rlimit usual{};
    ::getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tight{10, usual.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    ::setrlimit(RLIMIT_FSIZE, &tight);
    const std::error_code error = writeFile(path("f"), std::string(100, 'x'));
    ::setrlimit(RLIMIT_FSIZE, &usual);
    EXPECT_EQ(error, std::errc::file_too_large);
    EXPECT_EQ(contents("f"), "old");
    EXPECT_EQ(fileCount(), 1);
}

TEST_F(Files, WritesThroughALinkEvenIfItDangles) {
    fs::create_symlink("target", path("link"));
    ASSERT_FALSE(writeFile(path("link"), "one"));
    ASSERT_FALSE(writeFile(path("link"), "two"));
    EXPECT_TRUE(fs::is_symlink(path("link")));
    EXPECT_EQ(contents("target"), "two");
}

TEST_F(Files, WritesIntoAFifo) {
    ASSERT_EQ(::mkfifo(path("fifo").c_str(), 0600), 0);
    const int reader = ::open(path("fifo").c_str(), O_RDONLY | O_NONBLOCK);
    ASSERT_FALSE(writeFile(path("fifo"), "piped"));
    EXPECT_EQ(std::get<std::string>(readAll(reader)), "piped");
    ::close(reader);
}

TEST_F(Files, ErrorsAreValues) {
    EXPECT_EQ(std::get<std::error_code>(readFile(path("absent"))), std::errc::no_such_file_or_directory);
    EXPECT_EQ(std::get<std::error_code>(readFile(path(""))), std::errc::is_a_directory);
    EXPECT_EQ(std::get<std::error_code>(readFile("/dev/zero", 10000)), std::errc::file_too_large);
    EXPECT_EQ(writeFile(path("no/folder"), ""), std::errc::no_such_file_or_directory);
    EXPECT_EQ(writeFile(path("a") + '\0' + "b", ""), std::errc::invalid_argument);
}

class Pipe {
public:
    Pipe() { EXPECT_EQ(::pipe(ends_.data()), 0); }
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    ~Pipe() {
        closeReader();
        closeWriter();
    }

    [[nodiscard]] int reader() const { return ends_[0]; }
    [[nodiscard]] int writer() const { return ends_[1]; }
    void closeReader() { ::close(std::exchange(ends_[0], -1)); }
    void closeWriter() { ::close(std::exchange(ends_[1], -1)); }

private:
    std::array<int, 2> ends_{};
};

TEST(StandardHost, MessagesComeAfterEarlierOutput) {
    Pipe both;
    const StopSignal stop;
    StandardHost host(stop, {.output = both.writer(), .messages = both.writer()});
    host.write("first ");
    host.trace("second");
    both.closeWriter();
    EXPECT_EQ(std::get<std::string>(readAll(both.reader())), "first second\n");
}

TEST(StandardHost, ReadsLinesWithEitherEndingOrNone) {
    Pipe input;
    ASSERT_FALSE(writeAll(input.writer(), "a\r\n\n" + std::string(9000, 'b') + "\nlast"));
    input.closeWriter();
    const StopSignal stop;
    StandardHost host(stop, {.input = input.reader()});
    EXPECT_EQ(host.readLine(), "a");
    EXPECT_EQ(host.readLine(), "");
    EXPECT_EQ(host.readLine(), std::string(9000, 'b'));
    EXPECT_EQ(host.readLine(), "last");
    EXPECT_EQ(host.readLine(), std::nullopt);
}

TEST(StandardHost, ClosedPipeFailsTheWrite) {
    std::signal(SIGPIPE, SIG_IGN);
    Pipe output;
    output.closeReader();
    const StopSignal stop;
    StandardHost host(stop, {.output = output.writer()});
    EXPECT_FALSE(host.write(std::string(100000, 'x')));
    EXPECT_EQ(host.outputError(), std::errc::broken_pipe);
}

TEST(Watchdog, EndsAWaitForInput) {
    const Pipe silent;
    StopSignal stop;
    const Watchdog watchdog(stop, 1ms);
    EXPECT_EQ(StandardHost(stop, {.input = silent.reader()}).readLine(), std::nullopt);
    EXPECT_TRUE(stop.raised(StopSignal::kTimeout));
}

TEST(Watchdog, StaysQuietIfDestroyedInTime) {
    StopSignal stop;
    { const Watchdog watchdog(stop, std::chrono::duration<double>(1e300)); }
    EXPECT_FALSE(stop.raised());
}

}  // namespace
}  // namespace menagerie
