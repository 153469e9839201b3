// Runs ITK's Perona-Malik filter on a volume, and prints the seconds that the filter alone took.
// Arguments: input output iterations step conductance
#include <chrono>
#include <iostream>
#include <string>

#include <itkGradientAnisotropicDiffusionImageFilter.h>
#include <itkImageFileReader.h>
#include <itkImageFileWriter.h>

int main(int count, char* arguments[])
{
  if (count != 6)
    return 2;
  using Volume = itk::Image<float, 3>;
  auto filter = itk::GradientAnisotropicDiffusionImageFilter<Volume, Volume>::New();
  filter->SetInput(itk::ReadImage<Volume>(arguments[1]));
  filter->SetNumberOfIterations(std::stoi(arguments[3]));
  filter->SetTimeStep(std::stod(arguments[4]));
  filter->SetConductanceParameter(std::stod(arguments[5]));

  const auto start = std::chrono::steady_clock::now();
  filter->Update();
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << '\n';
  itk::WriteImage(filter->GetOutput(), arguments[2]);
}
