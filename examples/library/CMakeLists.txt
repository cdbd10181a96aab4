cmake_minimum_required(VERSION 3.25)
project(nowait_example CXX)

# Without an installed nowait: cmake -DNOWAIT_GIT_URL=<where to clone it from>
if(NOWAIT_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(nowait GIT_REPOSITORY ${NOWAIT_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(nowait)
else()
  find_package(nowait 0.1 REQUIRED)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE nowait::nowait)
