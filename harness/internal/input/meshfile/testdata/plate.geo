// A 2 x 1 plate: triangles on the left, and quadrilaterals of the other orientation on the right.
// Each plate-*.msh is made by gmsh -2, with the options that its name gives.
Point(1) = {0, 0, 0, 0.7}; Point(2) = {1, 0, 0, 0.7}; Point(3) = {2, 0, 0, 0.7};
Point(4) = {2, 1, 0, 0.7}; Point(5) = {1, 1, 0, 0.7}; Point(6) = {0, 1, 0, 0.7};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Recombine Surface{2};
Physical Point("corner", 1) = {1};
Physical Curve("long side", 1) = {1, -2};
Physical Curve(7) = {2, 3, 4};
Physical Surface("left half", 1) = {1};
Physical Surface("all", 2) = {1, 2};
Mesh.FirstNodeTag = 100;
