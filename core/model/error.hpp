// Faults of the input. Anything else that is thrown is a fault of ours.
#pragma once

#include <stdexcept>
#include <string>

#include "core/model/ticks.hpp"

namespace nowait {

/// Bad input, bad usage, a stated limit exceeded, or output that cannot be written.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Bad input that one stream is to blame for. Readers catch it to add the stream's place in the file.
class StreamError : public InputError {
public:
    StreamError(StreamId stream, const std::string& cause) : InputError(cause), stream_(stream) {}

    [[nodiscard]] StreamId stream() const { return stream_; }

private:
    StreamId stream_;
};

}  // namespace nowait
