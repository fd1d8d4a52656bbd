// A post of width 1 and height 3, with three fins across it. To mesh it: gmsh -2 fin.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.5, 0, 0, 1, 3};
For k In {1:3}
  Rectangle(2*k) = {-2.5, k - 0.25, 0, 2, 0.25};
  Rectangle(2*k + 1) = {0.5, k - 0.25, 0, 2, 0.25};
EndFor
Coherence; // joins the rectangles where they touch

Physical Surface("post") = {1};
Physical Surface("lower") = {2, 3};
Physical Surface("middle") = {4, 5};
Physical Surface("upper") = {6, 7};

root() = Curve In BoundingBox{-0.6, -0.1, -0.1, 0.6, 0.1, 0.1};
skin() = Abs(CombinedBoundary{ Surface{:}; });
skin() -= root();
Physical Curve("root") = root();
Physical Curve("skin") = skin();

Mesh.MeshSizeMax = 0.125;
