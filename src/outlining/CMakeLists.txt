cavum_module(outlining FAST USES core volumetry PRIVATE ${OPENCV_DNN} ${OPENCV_CORE} HEADERS Eigen3::Eigen)
target_include_directories(cavum_outlining SYSTEM PRIVATE ${OPENCV_HEADERS})

set(model ${PROJECT_SOURCE_DIR}/resources/model/wall.onnx)
set_source_files_properties(built_in_model.cpp PROPERTIES
  COMPILE_DEFINITIONS CAVUM_MODEL_FILE="${model}" OBJECT_DEPENDS ${model} SKIP_UNITY_BUILD_INCLUSION ON)
