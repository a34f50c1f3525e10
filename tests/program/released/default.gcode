(channel-letter 1)
(machine name default)
(machine fingerprint 2c75ec0b)
(stock name default)
(stock fingerprint 94ba725a)
(stock thickness 0.75)
(stock height 150)
(piece 1 name 1)
(piece 1 overlap 10.0000)
(piece 1 start 0.5947 -0.5947 45.00000)
(piece 1 end 0.5947 -0.5947)
(piece 1 groove right)
(piece 1 lead-fold +90.00000)
(piece 2 name 1=20counter)
(piece 2 overlap 10.0000)
(piece 2 start 29.8447 -29.8447 225.00000)
(piece 2 end 29.8447 -29.8447)
(piece 2 groove right)
(piece 2 lead-fold -90.00000)
G21 G90 G94
G0 Y-2
G0 Z-3 A0
G1 Y0.375 F750
M3 S8000
G1 X359.464 A5.3 F1656
G1 A10.3319 F840
G1 X510.4493 F1656
G1 Z153 F750 (piece 1 fold 2 +90.00000)
G1 X547.5866 F1656
G1 A10.3326 F840
G1 X562.8627 F1656
G1 A10.3319 F840
G1 X750.9853 F1656
G1 A5.3 F840
G1 X759.3768 A0 F1656
G1 Z-3 F750 (piece 1 fold 3 +90.00000)
G1 X769.3768 Y0.5625 F1656
G1 Z153 F750 (piece 1 score)
G1 X959.8053 Y0.375 F1656
G1 Z-3 F750 (piece 2 fold 2 -90.00000)
G1 X1069.3768 F1656
M5
M0 (piece 1 done)
M3 S8000
G1 X1290.0189 A-5.3
G1 A-10.7768 F840
G1 X1319.8628 F1656
G1 Z153 F750 (piece 2 fold 3 -90.00000)
G1 X1329.862 Y0.5625 F1656
G1 Z-3 F750 (piece 2 score)
G1 X1589.6483 Y-2 F1656
G1 A-5.3 F840
G1 X1629.862 A0 F1656
M5
M0 (piece 2 done)
M30
