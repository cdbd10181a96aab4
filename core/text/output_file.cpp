#include "core/text/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "core/model/error.hpp"
#include "core/model/names.hpp"

namespace nowait {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const std::string& path, std::string_view cause) {
    throw InputError(
        fmt::format("cannot write {}: {}", path == "-" ? "standard output" : printable(path), cause));
}

/// Holds back Ctrl-C and its like while files are between names.
class SignalsHeld {
public:
    SignalsHeld() {
        sigset_t held;
        sigemptyset(&held);
        for (const int signal : signals) {
            sigaddset(&held, signal);
        }
        pthread_sigmask(SIG_BLOCK, &held, &before_);
    }
    SignalsHeld(const SignalsHeld&) = delete;
    SignalsHeld& operator=(const SignalsHeld&) = delete;
    ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

    /// Has one of them come that will end the process as soon as it is let through?
    [[nodiscard]] bool is_interrupted() const {
        sigset_t pending;
        sigpending(&pending);
        return std::ranges::any_of(signals, [&](int signal) {
            struct sigaction action {};
            return sigismember(&pending, signal) == 1 && sigismember(&before_, signal) == 0 &&
                   sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_DFL;
        });
    }

private:
    static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP, SIGQUIT};

    sigset_t before_{};
};

fs::path temporary_in(const fs::path& folder) {
    return folder / fmt::format(".nowait-{}-{}", getpid(),
                                std::chrono::steady_clock::now().time_since_epoch().count());
}

/// Copies an open file to a new name. False, with `errno` set, if that fails or is interrupted.
bool copy_to(const Descriptor& source, const std::string& name, const SignalsHeld& held) {
    struct stat status {};
    const Descriptor copy(open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0600));
    if (!copy.is_open() || fstat(source.get(), &status) != 0) {
        return false;
    }
    fchmod(copy.get(), status.st_mode & 0777U);
    std::vector<char> chunk(std::size_t{1} << 20);
    for (off_t done = 0; done < status.st_size;) {
        errno = EINTR;
        const ssize_t count =
            held.is_interrupted() ? -1 : pread(source.get(), chunk.data(), chunk.size(), done);
        if (count <= 0 || !copy.write_all({chunk.data(), static_cast<std::size_t>(count)})) {
            return false;
        }
        done += count;
    }
    return fsync(copy.get()) == 0;  // Network file systems report a full disk late.
}

/// The absolute path that writing to `path` reaches, even through a link to a file that is yet to be made.
fs::path resolved(const std::string& path) {
    std::error_code error;
    fs::path result = fs::absolute(path, error);
    for (int depth = 0; depth < 40 && fs::is_symlink(result, error); ++depth) {
        result = result.parent_path() / fs::read_symlink(result, error);
    }
    const fs::path canonical = fs::weakly_canonical(result, error);
    return error ? result : canonical;
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : path_(path) {
    struct stat old {};
    const bool exists = path != "-" && stat(path.c_str(), &old) == 0;
    if (path == "-" || path == "/dev/stdout") {
        std::fflush(stdout);
        file_ = Descriptor(dup(STDOUT_FILENO));
    } else if (path.empty() || (exists && !S_ISREG(old.st_mode))) {
        file_ = Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    } else if (!exists || access(path.c_str(), W_OK) == 0) {
        target_ = resolved(path);
        const fs::path folder = fs::path(target_).parent_path();
        if (access("/proc/self/fd", X_OK) == 0) {
            file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
        }
        if (!file_.is_open()) {  // Some file systems cannot link a nameless file, so `commit` copies it.
            const SignalsHeld held;
            const fs::path name = temporary_in(folder);
            file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666));
            must_be_copied_ = file_.is_open() && unlink(name.c_str()) == 0;
        }
        if (exists && file_.is_open()) {
            fchmod(file_.get(), old.st_mode & 0777U);
        }
    }
    if (!file_.is_open()) {
        fail();
    }
}

void OutputFile::fail() const {
    cannot_write(path_, std::strerror(errno));
}

void OutputFile::flush() {
    if (!file_.write_all({buffer_.data(), used_})) {
        fail();
    }
    used_ = 0;
}

void OutputFile::commit() {
    flush();
    if (target_.empty()) {
        return;
    }
    const SignalsHeld held;
    const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
    const auto link_as = [&](const std::string& name) {
        return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
    };
    if (!must_be_copied_ && link_as(target_)) {
        return;
    }
    const std::string temporary = temporary_in(fs::path(target_).parent_path());
    const bool has_a_name = must_be_copied_ ? copy_to(file_, temporary, held) : link_as(temporary);
    if (!has_a_name || rename(temporary.c_str(), target_.c_str()) != 0) {
        const int cause = errno;
        unlink(temporary.c_str());
        errno = cause;
        fail();
    }
}

void write_file(const std::string& path, std::string_view text) {
    OutputFile file(path);
    file << text;
    file.commit();
}

void make_folder(const std::string& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) {
        cannot_write(folder, error.message());
    }
}

void write_documents(const std::string& folder, std::span<const Document> documents) {
    std::error_code error;
    const fs::path target = (resolved(folder) / "").parent_path();
    const bool exists = fs::exists(target, error);
    for (const Document& document : documents) {
        if (fs::is_directory(target / document.name, error)) {
            cannot_write(target / document.name, "a folder has that name");
        }
    }
    const SignalsHeld held;
    const fs::path stage = temporary_in(exists ? target : target.parent_path());
    try {
        fs::create_directories(stage);
        for (const Document& document : documents) {
            if (held.is_interrupted()) {
                throw std::system_error(EINTR, std::generic_category());
            }
            const Descriptor file(open((stage / document.name).c_str(),
                                       O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC,
                                       document.is_script ? 0777 : 0666));
            if (!file.is_open() || !file.write_all(document.text)) {
                throw std::system_error(errno, std::generic_category());
            }
        }
        if (!exists) {
            fs::rename(stage, target);
            return;
        }
        for (const Document& document : documents) {
            fs::rename(stage / document.name, target / document.name);
        }
        fs::remove(stage);
    } catch (const std::system_error& failure) {
        fs::remove_all(stage, error);
        cannot_write(folder, failure.code().message());
    }
}

void refuse_overwrite(const std::string& output, std::span<const std::string> others) {
    std::error_code error;
    if (output.empty() || output == "-" || fs::is_character_file(output, error)) {
        return;
    }
    for (const std::string& other : others) {
        const std::string file = other == "-" ? "/dev/stdin" : other;
        if (!other.empty() && (fs::equivalent(output, file, error) || resolved(output) == resolved(file))) {
            cannot_write(output, fmt::format("the same command uses this file as {}", printable(other)));
        }
    }
}

}  // namespace nowait
