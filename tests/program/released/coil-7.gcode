(channel-letter 1)
(machine name default)
(machine fingerprint 69507d32)
(stock name coil-7)
(stock fingerprint 7b85e5da)
(stock thickness 0.8)
(stock height 100)
(piece 1 name 1)
(piece 1 overlap 10.0000)
(piece 1 start 0.6343 -0.6343 45.00000)
(piece 1 end 0.6343 -0.6343)
(piece 1 groove right)
(piece 1 lead-fold +90.00000)
(piece 2 name 1=20counter)
(piece 2 overlap 10.0000)
(piece 2 start 29.8343 -29.8343 225.00000)
(piece 2 end 29.8343 -29.8343)
(piece 2 groove right)
(piece 2 lead-fold -90.00000)
G21 G90 G94
G0 Y-2
G0 Z-3 A0
G1 Y0.4 F750
M3 S10000
G1 X362.4282 A5.2 F1656
G1 A12.8379 F840
G1 X407.8212 F1656
G1 A12.8386 F840
G1 X510.299 F1656
G1 Z103 F750 (piece 1 fold 2 +90.00000)
G1 X512.756 F1656
G1 A12.8379 F840
G1 X603.543 F1656
G1 A12.8386 F840
G1 X708.4778 F1656
G1 A12.8379 F840
G1 X753.8709 F1656
G1 A5.2 F840
G1 X759.1556 A0 F1656
G1 Z-3 F750 (piece 1 fold 3 +90.00000)
G1 X769.1557 Y0.6 F1656
G1 Z103 F750 (piece 1 score)
G1 X959.6126 Y0.4 F1656
G1 Z-3 F750 (piece 2 fold 2 -90.00000)
G1 X1072.1553 F1656
M5
M0 (piece 1 done)
M3 S10000
G1 X1292.8405 A-5.4
G1 A-13.6772 F840
G1 X1313.626 F1656
G1 A-13.6765 F840
G1 X1319.7773 F1656
G1 Z103 F750 (piece 2 fold 3 -90.00000)
G1 X1329.7765 Y0.6 F1656
G1 Z-3 F750 (piece 2 score)
G1 X1571.763 Y-2 F1656
G1 A-13.6772 F840
G1 X1592.5485 F1656
G1 A-5.4 F840
G1 X1632.7761 A0 F1656
M5
M0 (piece 2 done)
M30
