// The folders keep the parts apart, as LayeringTests checks. Internal types have one namespace for each folder at the top.
global using System.Runtime.CompilerServices;
global using Aniso.Engine;
global using Aniso.Filters;
global using Aniso.Images;
