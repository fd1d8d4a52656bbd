// The upper right quarter of a square plate with a square hole. To mesh it: gmsh -2 plate.geo
// Its three regions are squares, which the study stretches to change the size of the hole.
h = 0.08;
Point(1) = {0.5, 0, 0, h}; Point(2) = {1, 0, 0, h};
Point(3) = {0, 0.5, 0, h}; Point(4) = {0.5, 0.5, 0, h/4}; Point(5) = {1, 0.5, 0, h};
Point(6) = {0, 1, 0, h};   Point(7) = {0.5, 1, 0, h};     Point(8) = {1, 1, 0, h};

Line(1) = {1, 2}; Line(2) = {3, 4}; Line(3) = {4, 5}; Line(4) = {6, 7}; Line(5) = {7, 8};
Line(6) = {3, 6}; Line(7) = {1, 4}; Line(8) = {4, 7}; Line(9) = {2, 5}; Line(10) = {5, 8};
Curve Loop(1) = {1, 9, -3, -7};  Plane Surface(1) = {1};
Curve Loop(2) = {2, 8, -4, -6};  Plane Surface(2) = {2};
Curve Loop(3) = {3, 10, -5, -8}; Plane Surface(3) = {3};

Physical Surface("beside") = {1};
Physical Surface("above") = {2};
Physical Surface("corner") = {3};
Physical Curve("bottom") = {1};
Physical Curve("left") = {6};
Physical Curve("right") = {9, 10};
