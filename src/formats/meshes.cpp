#include "cavum/formats/meshes.h"

#include <vtkFieldData.h>
#include <vtkNew.h>
#include <vtkOBJReader.h>
#include <vtkPLYReader.h>
#include <vtkPLYWriter.h>
#include <vtkPolyData.h>
#include <vtkSTLReader.h>
#include <vtkSTLWriter.h>
#include <vtkStringArray.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLPolyDataWriter.h>

#include <algorithm>

namespace cavum {
namespace {

template <class Reader>
vtkSmartPointer<vtkPolyData> read_with(const Path& path) {
  vtkNew<Reader> reader;
  reader->SetFileName(path.c_str());
  reader->Update();
  return reader->GetOutput();
}

// VTK's PLY code adds ".ply" to any name that ends otherwise, ".PLY" too, so it is handed bytes instead.
vtkSmartPointer<vtkPolyData> read_ply(const Path& path) {
  vtkNew<vtkPLYReader> reader;
  reader->ReadFromInputStringOn();
  reader->SetInputString(read_bytes(path));
  reader->Update();
  return reader->GetOutput();
}

Mesh mesh_of(vtkPolyData& data) {
  Mesh mesh;
  for (vtkIdType i = 0; i < data.GetNumberOfPoints(); ++i) {
    const double* p = data.GetPoint(i);
    mesh.vertices.push_back({p[0], p[1], p[2]});
  }
  vtkNew<vtkIdList> face;
  for (data.GetPolys()->InitTraversal(); data.GetPolys()->GetNextCell(face) != 0;) {
    const auto corner = [&](vtkIdType i) {
      if (face->GetId(i) < 0 || face->GetId(i) >= data.GetNumberOfPoints()) {
        throw InputError("A face names a vertex that does not exist. Export the mesh again.");
      }
      return static_cast<std::uint32_t>(face->GetId(i));
    };
    for (vtkIdType i = 2; i < face->GetNumberOfIds(); ++i)
      mesh.triangles.push_back({corner(0), corner(i - 1), corner(i)});
  }
  return mesh;
}

bool is_ras(const Path& path, vtkPolyData& data) {
  std::string start(1000, '\0');
  open_for_reading(path).read(start.data(), std::ssize(start));
  auto* space = vtkStringArray::SafeDownCast(data.GetFieldData()->GetAbstractArray("SPACE"));
  return start.find("SPACE=RAS") != std::string::npos ||
         (space != nullptr && space->GetNumberOfValues() > 0 && space->GetValue(0) == "RAS");
}

vtkSmartPointer<vtkPolyData> poly_data_of(const Mesh& mesh) {
  vtkNew<vtkPoints> points;
  for (const Vec3& p : mesh.vertices) points->InsertNextPoint(p.x, p.y, p.z);
  vtkNew<vtkCellArray> faces;
  for (const auto& [a, b, c] : mesh.triangles) faces->InsertNextCell({a, b, c});
  vtkNew<vtkStringArray> space;
  space->SetName("SPACE");
  space->InsertNextValue("LPS");
  auto data = vtkSmartPointer<vtkPolyData>::New();
  data->SetPoints(points);
  data->SetPolys(faces);
  data->GetFieldData()->AddArray(space);
  return data;
}

template <class Writer>
void write_with(vtkNew<Writer>& writer, const Path& path, const Mesh& mesh) {
  OutputFile output(path);
  writer->SetFileName(output.path().c_str());
  writer->SetInputData(poly_data_of(mesh));
  if (writer->Write() == 0 || writer->GetErrorCode() != 0) {
    throw InputError(path.string() + ": Cannot be written. Check that the disk has room.");
  }
  output.commit();
}

}  // namespace

bool is_mesh_file(const Path& path) {
  return std::ranges::count(std::array{".stl", ".ply", ".obj", ".vtp"}, extension_of(path)) > 0;
}

Mesh read_mesh(const Path& path) {
  return about(path.string(), [&] {
    open_for_reading(path);
    if (!is_mesh_file(path))
      throw InputError("A mesh is read from .stl, .ply, .obj or .vtp. Convert it to one of them.");
    vtkObject::GlobalWarningDisplayOff();
    const std::string extension = extension_of(path);
    const auto data = extension == ".stl"   ? read_with<vtkSTLReader>(path)
                      : extension == ".ply" ? read_ply(path)
                      : extension == ".obj" ? read_with<vtkOBJReader>(path)
                                            : read_with<vtkXMLPolyDataReader>(path);
    Mesh mesh = mesh_of(*data);
    if (mesh.triangles.empty() || !std::ranges::all_of(mesh.vertices, [](Vec3 p) { return is_finite(p); })) {
      throw InputError("It holds no readable faces. Export the mesh again.");
    }
    if (!is_closed(mesh)) mesh = welded(mesh);
    if (!is_closed(mesh)) throw InputError("The mesh is not closed, so it has no volume. Fill its holes.");
    if (is_ras(path, *data)) mesh = transformed(mesh, scaling({-1, -1, 1}));
    if (volume_ml(mesh) < 0) turn_inside_out(mesh);
    return mesh;
  });
}

void write_mesh(const Path& path, const Mesh& mesh) {
  vtkObject::GlobalWarningDisplayOff();
  const std::string extension = extension_of(path);
  if (extension == ".stl") {
    vtkNew<vtkSTLWriter> writer;
    writer->SetFileTypeToBinary();
    writer->SetHeader("Cavum surface in mm. SPACE=LPS");
    write_with(writer, path, mesh);
  } else if (extension == ".ply") {
    vtkNew<vtkPLYWriter> writer;
    writer->AddComment("SPACE=LPS");
    write_with(writer, path, mesh);
  } else if (extension == ".vtp") {
    vtkNew<vtkXMLPolyDataWriter> writer;
    writer->SetDataModeToBinary();
    write_with(writer, path, mesh);
  } else {
    throw InputError(path.string() +
                     ": A mesh is written as .stl, .ply or .vtp. End the name with one of them.");
  }
}

}  // namespace cavum
